import { z } from 'zod';
import { type ClassName, nameClasses, nameOf } from '../../core/classes.ts';
import type { ClassCode } from '../../core/explain/class-code.ts';
import { sum, unique } from '../../core/lists.ts';
import {
  type ContractClass,
  contractClassSchema,
  type Outcome,
  succeeded,
} from '../../core/measurement.ts';
import type { Variant } from '../../core/variant.ts';
import { remove } from '../../files/temp.ts';
import { PRIORITY } from '../../sandbox/copies.ts';
import type { Sandbox } from '../../sandbox/sandbox.ts';
import type { Project } from '../../toolchain/scarb/project.ts';
import type { ResultCache } from '../cache.ts';
import { type CodeNeeds, readCode } from '../read-code.ts';
import type { ShortcutTracker } from '../shortcuts/shortcut.ts';
import { storeCode, storedCodeSchema } from '../stored-code.ts';
import { type BuildJob, memberBuilder } from './member-builds.ts';
import type { ScarbBuild } from './scarb-build.ts';

/** What is wanted of a build. With the variant, this is the whole cache key. */
export interface BuildOptions {
  /** The members to build, and the names of the classes to keep. By default, all are. */
  readonly only?: { readonly members: readonly string[]; readonly classes?: readonly string[] };
  /** The names of the current setting's classes, which the variant's classes get too. */
  readonly names?: readonly ClassName[];
  /** Also reads the functions of each class. */
  readonly debugInfo?: CodeNeeds | undefined;
  /** Rules out every shortcut. */
  readonly ordinary?: boolean;
}

export interface Build {
  readonly classes: readonly ContractClass[];
  /** The functions of each class. Empty without `debugInfo`. */
  readonly code: readonly ClassCode[];
  /** The shortcuts that it depends on. */
  readonly shortcuts: readonly string[];
  readonly seconds: number;
  readonly cached: boolean;
}

/** Builds the deployable classes of a variant. It knows nothing of tests. */
export type BuildVariant = (
  variant: Variant,
  options?: BuildOptions,
  job?: Partial<BuildJob>,
) => Promise<Outcome<Build>>;

interface BuilderParts {
  readonly project: Project;
  /** The selected members. */
  readonly packages: readonly string[];
  readonly sandbox: Sandbox;
  readonly cache: ResultCache;
  readonly shortcuts: ShortcutTracker;
  readonly scarbBuild: ScarbBuild;
}

const storedDebugBuildSchema = z.object({
  classes: z.array(contractClassSchema),
  code: storedCodeSchema,
  shortcuts: z.array(z.string()),
  seconds: z.number(),
});

/** The paths of the wanted contracts of these members, if the members have other contracts too. */
function contractsOf(members: readonly string[], { only, names = [] }: BuildOptions) {
  const all = names.filter(({ member }) => members.includes(member));
  const wanted = all.filter(({ name }) => only?.classes?.includes(name) ?? true);
  return wanted.length < all.length ? unique(wanted.map(({ path }) => path)) : undefined;
}

export function openBuilder(parts: BuilderParts): BuildVariant {
  const { project, packages, sandbox, cache, shortcuts } = parts;
  const withContracts = project.members
    .filter(({ contractTargets }) => contractTargets.length > 0)
    .map(({ name }) => name);
  // The selected members are built apart from the rest, which may be much larger.
  const groups = [
    withContracts.filter((name) => packages.includes(name)),
    withContracts.filter((name) => !packages.includes(name)),
  ];
  const buildMembers = memberBuilder({ ...parts, store: cache.builds });

  async function buildClasses(variant: Variant, options: BuildOptions, job: Partial<BuildJob>) {
    const { only, names, ordinary = false } = options;
    const wanted = groups
      .map((group) => group.filter((name) => only?.members.includes(name) ?? true))
      .filter((members) => members.length > 0);
    const outcomes = await Promise.all(
      wanted.map((members, index) =>
        buildMembers(
          variant,
          // The second job takes no shortcut, so that both of a run's first builds are ordinary.
          { members, contracts: contractsOf(members, options), ordinary: ordinary || index > 0 },
          {
            priority: PRIORITY.contracts,
            ...job,
            task: index === 0 ? (job.task ?? 'contracts') : 'other contracts',
          },
        ),
      ),
    );
    const failed = outcomes.find((outcome) => !outcome.ok);
    if (failed) return failed;

    const builds = outcomes.flatMap((outcome) => (outcome.ok ? outcome.value : []));
    const classes = nameClasses(
      builds.flatMap((built) => built.classes),
      names,
    );
    const build: Build = {
      classes: classes.filter((built) => only?.classes?.includes(nameOf(built)) ?? true),
      code: [],
      shortcuts: builds.flatMap((built) => built.shortcuts),
      seconds: sum(builds.map(({ seconds }) => seconds)),
      cached: builds.every(({ prefix }) => prefix === undefined),
    };
    const prefixes = new Map(
      builds.flatMap(({ classes, prefix = '' }) => classes.map(({ member }) => [member, prefix])),
    );
    return succeeded({ build, prefixes });
  }

  async function buildWithCode(
    variant: Variant,
    options: BuildOptions,
    needs: CodeNeeds,
    job: Partial<BuildJob>,
  ): Promise<Outcome<Build>> {
    const stored = cache.code.get([variant, options], storedDebugBuildSchema);
    if (stored && shortcuts.allows(stored.shortcuts) && !(await job.files?.areNeeded()))
      return succeeded({ ...stored, cached: true });

    const folder = job.files?.folder ?? sandbox.newFolder('classes');
    try {
      const files = { folder, areNeeded: () => Promise.resolve(true), withDebugInfo: true };
      const outcome = await buildClasses(variant, options, { ...job, files });
      if (!outcome.ok) return outcome;
      const { build, prefixes } = outcome.value;
      const code = await readCode(parts, { ...build, variant, folder, prefixes }, needs);
      cache.code.set([variant, options], { ...build, code: storeCode(code) });
      return succeeded({ ...build, code });
    } finally {
      if (!job.files) remove(folder);
    }
  }

  return async (variant, options = {}, job = {}) => {
    if (options.debugInfo) return buildWithCode(variant, options, options.debugInfo, job);
    const outcome = await buildClasses(variant, options, job);
    return outcome.ok ? succeeded(outcome.value.build) : outcome;
  };
}
