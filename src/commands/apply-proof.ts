import { isDeepStrictEqual } from 'node:util';
import { exceedsGasGrowth } from '../core/attribute-search/report.ts';
import { describeDearerCall } from '../core/calls/dearer-call.ts';
import { TuneError } from '../core/errors.ts';
import { type Breach, capFlagOf, describeBreach, libfuncBreaches } from '../core/limits.ts';
import type { Failure, Measurement } from '../core/measurement.ts';
import { featureList } from '../core/options.ts';
import type { Goal, Report, Row } from '../core/report.ts';
import type { Strategy } from '../core/strategy.ts';
import { rankedGas } from '../core/sweep/basis.ts';
import { costOf } from '../core/sweep/ranking.ts';
import { type RowRules, toRow } from '../core/sweep/rows.ts';
import { grouped } from '../core/text.ts';
import type { Variant } from '../core/variant.ts';
import type { Measurer } from '../measure/measurer/measurer.ts';
import { describeFault, type Rejection, requireFault } from '../measure/measurer/rejection.ts';
import { findBrokenFeatures, tryOtherProfiles } from '../measure/other-builds.ts';
import type { Run } from '../measure/run.ts';
import { resolveIn } from '../sandbox/resolve.ts';
import { throwIfMachineFault } from '../toolchain/failure.ts';
import { settingTable } from '../toolchain/manifest/edit.ts';
import type { Manifest } from '../toolchain/manifest/read.ts';
import { metadataArgs } from '../toolchain/scarb/commands.ts';
import { strategyOf } from '../toolchain/scarb/profile-settings.ts';
import { withLog } from './current-failure.ts';

export const refusal = (cause: string, fix: string, quote?: string): TuneError =>
  new TuneError('not-applied', `Nothing was written: ${cause}`, fix, quote);

/** Only a failure of the project is a finding. Any other leaves the write unproved. */
function refuseIfUnfinished(check: string, failure: Failure): void {
  if (failure.blame !== 'project')
    throwIfMachineFault(`Nothing was written: ${check}`, { ...failure, blame: 'machine' });
}

const SWEEP_AGAIN = 'Sweep again with --no-cache --no-fast-path.';

function breachRefusal(strategy: Strategy, breach: Breach): TuneError {
  const cause = `at ${strategy}, ${describeBreach(breach)}.`;
  if (breach.libfunc !== undefined)
    return new TuneError(
      'over-limit',
      `Nothing was written: ${cause}`,
      'Remove the code that needs it, or name the contract in --exempt.',
    );
  if (breach.budget)
    return refusal(cause, 'Choose another strategy with --thresholds, or raise that budget.');
  const flag = capFlagOf(breach);
  return refusal(
    cause,
    flag
      ? `Choose another strategy with --thresholds. If your network allows more gas, pass ${flag}.`
      : SWEEP_AGAIN,
  );
}

/** A finished search, and what it was measured with. */
export interface Searched {
  readonly measurer: Measurer;
  readonly rules: RowRules;
  readonly report: Report;
}

export interface Winner {
  readonly variant: Variant;
  readonly row: Row;
}

/** Scarb has to accept the edited manifest, and read the new strategy from it. */
export async function proveManifest(
  { project, options, sandbox }: Run,
  { strategy }: Variant,
  manifest: Manifest,
): Promise<void> {
  const resolved = await sandbox.copies.run({ priority: 0, manifest }, (copy) =>
    resolveIn(copy, project.scarb.path, metadataArgs(options, project.members)),
  );
  if (!resolved.ok) {
    refuseIfUnfinished('reading the edited Scarb.toml', resolved.failure);
    throw refusal(
      `Scarb fails on the edited Scarb.toml: ${resolved.failure.cause}`,
      `Run again, or set inlining-strategy to ${strategy} by hand under ${settingTable(options.profile)}.`,
      resolved.failure.output,
    );
  }
  if (strategyOf(resolved.value.metadata) !== strategy)
    throw new Error(
      `After Scarb.toml is edited to ${strategy}, Scarb still reads a different strategy`,
    );
}

/** The error for a variant that its proof has rejected. */
export function proofRefusal(run: Run, variant: Variant, rejection: Rejection): TuneError {
  const { strategy } = variant;
  const fault = requireFault(rejection, variant, 'Nothing was written');
  const orSkip = 'Choose another strategy with --thresholds, or leave those tests out with --skip.';
  switch (fault.kind) {
    case 'over a cap':
      return breachRefusal(strategy, fault.breach);
    case 'broken tests': {
      const causes = fault.tests.map(({ name, cause }) => `${name}: ${cause}`);
      return refusal(`${describeFault(fault)} at ${strategy}.`, orSkip, causes.join('\n'));
    }
    case 'failed': {
      const [where, fix] = fault.member
        ? ['at', orSkip]
        : ['with all code at', 'Sweep with --scope project, which varies the test code too.'];
      return refusal(
        `${where} ${strategy}, ${describeFault(fault)}`,
        withLog(fix, run, fault.failure),
        fault.failure.output,
      );
    }
  }
}

/** The proof has to be within the limits, and have the sizes that the search measured. */
export function provedRow(
  measured: Measurement,
  { measurer: { tuning }, rules }: Searched,
  winner: Winner,
): Row {
  const { strategy } = winner.variant;
  const proof = toRow(measured, tuning.tuned, rules);
  const [breach] = [...proof.breaches, ...libfuncBreaches(measured.classes, rules.exempt)];
  if (breach) throw breachRefusal(strategy, breach);
  if (
    !isDeepStrictEqual(
      proof.contracts,
      winner.row.contracts.filter(({ testOnly }) => !testOnly),
    )
  )
    throw refusal(
      `an ordinary build at ${strategy} gives different sizes from those that the sweep measured.`,
      SWEEP_AGAIN,
    );
  return { ...proof, contracts: winner.row.contracts, bytecodeL2Gas: winner.row.bytecodeL2Gas };
}

/** Gives the profiles that inherit the new strategy. */
export async function proveOtherProfiles(
  run: Run,
  variant: Variant,
  manifest: Manifest,
): Promise<string[]> {
  const effects = await tryOtherProfiles(run, variant, manifest);
  for (const { profile, inherits, failure } of effects) {
    if (!failure) continue;
    refuseIfUnfinished(`the check of the ${profile} profile`, failure);
    throw refusal(
      `the ${profile} profile would no longer build: ${failure.cause}`,
      inherits
        ? `It inherits from ${run.options.profile}. Give it an inlining-strategy of its own under ${settingTable(profile)} ("avoid" if it has skip-optimizations), and run again.`
        : withLog('Tune that profile too, or remove it.', run, failure),
      failure.output,
    );
  }
  return effects.filter(({ inherits }) => inherits).map(({ profile }) => profile);
}

export async function proveOtherFeatures(run: Run, before: Variant, after: Variant): Promise<void> {
  const broken = await findBrokenFeatures(run, before, after);
  if (!broken) return;
  const { named, all, noDefault } = broken.features;
  const flags =
    named.length > 0
      ? `--features ${named.join()}`
      : featureList({ named, all, noDefault }).join() || 'the default features';
  refuseIfUnfinished(`the check with ${flags}`, broken.failure);
  throw refusal(
    `with ${flags}, the project would no longer build: ${broken.failure.cause}`,
    'Protect the function that the compiler names with --keep, and run again.',
    broken.failure.output,
  );
}

/** Unless `--force` is given, the proof has to keep the bound on gas, and gain on the goal. */
export function requireGain(report: Report, goal: Goal, before: Row, proof: Row): void {
  const { basis, functions } = report;
  const [gasBefore, gasAfter] = [rankedGas(before, basis), rankedGas(proof, basis)];
  const [was, is] = [grouped(gasBefore ?? 0), grouped(gasAfter ?? 0)];
  const subject = basis === 'entryPoints' ? 'the calls' : 'the tests';
  const bound = functions?.maxGasGrowth ?? null;
  if (exceedsGasGrowth(gasBefore, gasAfter, bound)) {
    throw refusal(
      `${subject} would go from ${was} to ${is} gas, which is more than the ${bound ?? 0}% of --max-gas-growth.`,
      'Raise --max-gas-growth, or pass --force.',
    );
  }
  if (goal === 'gas' && before.status === 'ok' && proof.dearerCall) {
    throw refusal(
      `with all code at ${proof.strategy}, ${describeDearerCall(proof.dearerCall)}.`,
      'Weigh the calls with --entry-points, or pass --force.',
    );
  }
  // A sweep's lifetime cost leaves out the gas of test code, and the proof does not.
  const isComparable = goal === 'gas' || basis === 'entryPoints' || functions !== undefined;
  const loses = costOf(proof, goal, report) > costOf(before, goal, report);
  if (before.status !== 'ok' || !isComparable || !loses) return;
  throw refusal(
    `with all code at ${proof.strategy}, ${subject} take ${is} gas, which is more than the current ${was}.`,
    'Sweep with --scope project, or pass --force if only the tuned contracts matter.',
  );
}
