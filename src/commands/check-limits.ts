import { requireBudgetNames } from '../core/budgets.ts';
import { nameOf, resolveExempt, sizesOf } from '../core/classes.ts';
import { checkedClasses, type LimitsCheck } from '../core/limits-check.ts';
import { type Breach, findBreaches, libfuncBreaches, withExemptions } from '../core/limits.ts';
import { unique } from '../core/lists.ts';
import type { ContractClass } from '../core/measurement.ts';
import { exemptCommand, featureList, type Options, withoutFlags } from '../core/options.ts';
import { shellLine } from '../core/text.ts';
import { findContracts } from '../core/tuning.ts';
import { atStrategy } from '../core/variant.ts';
import type { Run } from '../measure/run.ts';
import { requireCurrent } from './current-failure.ts';
import { requireClasses } from './requirements.ts';
import { inRun, type Session } from './session.ts';

interface SelectedClasses {
  readonly classes: readonly ContractClass[];
  readonly exempt: readonly string[];
}

/** Builds the selected members. A contract that is asked for by name may be another member's, and then all are built. */
async function buildClasses(run: Run, members = run.packages): Promise<SelectedClasses> {
  const { project, options, profileSettings } = run;
  const variant = atStrategy(profileSettings.current);
  const built = await run.build(variant, { only: { members }, ordinary: true });
  const { classes } = requireCurrent(run, built);
  const contracts = findContracts(classes, options);
  const allMembers = project.members.map(({ name }) => name);
  const isPartial = members.length < allMembers.length;
  if (contracts.notDeployable.length > 0 && isPartial) return buildClasses(run, allMembers);
  requireClasses(contracts, classes, '--limits');
  requireBudgetNames(
    options.limits.budgets,
    'felts',
    classes.map(({ path }) => path),
    isPartial,
  );
  return {
    classes: classes.filter((one) => contracts.tuned.includes(nameOf(one))),
    exempt: resolveExempt(options.exempt, classes.map(nameOf), options.lenientExempt || isPartial),
  };
}

/** The gate's arguments leave out the flags of a search, which `--explain` would refuse or misread. */
const explainCommand = (options: Options, breaches: readonly Breach[]): string =>
  shellLine([
    'scarb-tune',
    '--explain',
    '--contracts',
    unique(breaches.map(({ contract }) => contract)).join(','),
    ...withoutFlags(options.arguments.check, ['contracts']),
  ]);

async function checkProject(run: Run): Promise<LimitsCheck> {
  const { project, options } = run;
  const { limits, headroom } = options;
  const { classes, exempt } = await buildClasses(run);
  const sizes = withExemptions(sizesOf(classes), exempt);
  const ofSize = findBreaches(sizes, limits, headroom);
  const breaches = [...ofSize, ...libfuncBreaches(classes, exempt)];
  const passed = breaches.length === 0;
  return {
    format: 1,
    passed,
    project: project.name,
    toolchain: run.versions,
    profile: options.profile,
    features: featureList(options.features),
    strategy: run.profileSettings.current,
    limits,
    headroom,
    contracts: checkedClasses(sizes, limits),
    breaches,
    explain: ofSize.length > 0 ? explainCommand(options, ofSize) : null,
    exempt: exemptCommand(options, breaches, exempt),
    warnings: project.scarb.missesPin && project.scarb.note ? [project.scarb.note] : [],
  };
}

/** `scarb-tune check --limits`: builds the current setting once, and checks that each class fits the limits. */
export const checkLimits = (session: Session): Promise<LimitsCheck> =>
  inRun(session, { runsTests: false, parallelCompiler: true }, checkProject);
