import { grownFunctions } from '../../core/explain/differences.ts';
import { classRowsOf } from '../../core/explain/rows.ts';
import type { Growth } from '../../core/gate/gate.ts';
import { atStrategy } from '../../core/variant.ts';
import { selectClasses } from '../build/select.ts';
import { readFunctions } from '../read-functions.ts';
import type { Run } from '../run.ts';
import type { MeasuredSide } from './side.ts';

/** In each class that has grown, the functions that have. If a build for this fails, the verdict lacks only this detail. */
export async function growthOf(
  runs: { base: Run; head: Run },
  base: MeasuredSide,
  head: MeasuredSide,
): Promise<Growth[]> {
  const larger = head.baseline.contracts
    .filter((size) =>
      base.baseline.contracts.some(
        ({ path, casmFelts }) => path === size.path && casmFelts < size.casmFelts,
      ),
    )
    .map(({ path }) => path);
  if (larger.length === 0) return [];
  const rowsOf = async (run: Run, { classes }: MeasuredSide) => {
    const variant = atStrategy(run.profileSettings.current);
    const built = await readFunctions(run, variant, selectClasses(classes, larger));
    return built.ok ? built.value.code.map(classRowsOf) : [];
  };
  const [ofBase, ofHead] = await Promise.all([rowsOf(runs.base, base), rowsOf(runs.head, head)]);
  return ofHead.flatMap((rows) => {
    const earlier = ofBase.find(({ path }) => path === rows.path);
    return earlier ? { contract: rows.path, functions: grownFunctions(earlier, rows) } : [];
  });
}
