import type { ClassCode } from '../../core/explain/class-code.ts';
import { grownFunctions } from '../../core/explain/differences.ts';
import { classRowsOf } from '../../core/explain/rows.ts';
import type { Growth } from '../../core/gate/verdict.ts';
import type { Outcome } from '../../core/measurement.ts';
import { atStrategy } from '../../core/variant.ts';
import { selectClasses } from '../build/select.ts';
import { type Current, measureCurrent } from '../measurer/current.ts';
import { exactDebugInfo, readFunctions } from '../read-functions.ts';
import type { Run } from '../run.ts';
import type { SuiteRequest } from '../tests/run-suite.ts';
import type { MeasuredSide } from './side.ts';

/** Measures the current setting with debug info, which changes no felt, and tells what each function takes. */
export async function measureWithFunctions(
  run: Run,
  tests: SuiteRequest,
): Promise<Outcome<Current>> {
  const outcome = await measureCurrent(run, { tests, debugInfo: await exactDebugInfo(run) });
  // The compiler may have failed on the debug info alone, which the verdict can do without.
  const isUnexplained = !outcome.ok && outcome.failure.blame === 'unknown';
  return isUnexplained ? measureCurrent(run, { tests }) : outcome;
}

/** A head that was swept has no debug info yet. If this build fails, the verdict lacks only a detail. */
async function codeOf(
  run: Run,
  head: MeasuredSide,
  names: readonly string[],
): Promise<readonly ClassCode[]> {
  if (head.code.length > 0) return head.code;
  const variant = atStrategy(run.profileSettings.current);
  const built = await readFunctions(run, variant, selectClasses(head.classes, names));
  return built.ok ? built.value.code : [];
}

/** In each class that has grown, the functions that have. */
export async function growthOf(
  base: MeasuredSide,
  head: MeasuredSide,
  headRun: Run,
): Promise<Growth[]> {
  const ofBase = new Map(base.code.map((code) => [code.size.path, code]));
  const larger = head.baseline.contracts
    .filter(({ path, casmFelts }) => casmFelts > (ofBase.get(path)?.size.casmFelts ?? Infinity))
    .map(({ path }) => path);
  if (larger.length === 0) return [];
  return (await codeOf(headRun, head, larger)).flatMap((after) => {
    const contract = after.size.path;
    const before = larger.includes(contract) && ofBase.get(contract);
    return before
      ? { contract, functions: grownFunctions(classRowsOf(before), classRowsOf(after)) }
      : [];
  });
}
