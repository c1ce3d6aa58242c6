import { join } from 'node:path';
import { z } from 'zod';
import { type ClassName, nameClasses, nameOf } from '../../core/classes.ts';
import type { ClassCode } from '../../core/explain/class-code.ts';
import { once, sum, unique } from '../../core/lists.ts';
import {
  allSucceeded,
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
import type { Deployable } from './files.ts';
import {
  type CompiledMembers,
  memberBuilder,
  type MemberFigures,
  type MemberRequest,
  type Schedule,
} from './member-builds.ts';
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

export interface BuildFigures {
  readonly classes: readonly ContractClass[];
  /** The functions of each class. Empty without `debugInfo`. */
  readonly code: readonly ClassCode[];
  /** The shortcuts that the figures depend on. */
  readonly shortcuts: readonly string[];
  readonly seconds: number;
  readonly cached: boolean;
}

export interface Build extends BuildFigures {
  /** The cache holds no files, so this builds again if the figures came from the cache. */
  readonly files: () => Promise<Outcome<Deployable>>;
  /** Says that the files are no longer needed. Without this, they stay on disk until the run ends. */
  readonly discard: () => void;
}

/** Builds the deployable classes of a variant, and knows nothing of tests. */
export type BuildVariant = (
  variant: Variant,
  options?: BuildOptions,
  schedule?: Partial<Schedule>,
) => Promise<Outcome<Build>>;

interface BuilderParts {
  readonly project: Project;
  /** The selected members. */
  readonly packages: readonly string[];
  readonly sandbox: Sandbox;
  readonly cache: ResultCache;
  readonly shortcuts: ShortcutTracker;
  readonly scarbBuild: ScarbBuild;
  /** A run of few variants has room for the files of all of them, and so builds none twice. */
  readonly manyVariants: boolean;
}

/** The figures of one build, and the means to get its files. */
interface FiguresAndFiles {
  readonly figures: BuildFigures;
  readonly compiled: () => Promise<Outcome<CompiledMembers[]>>;
}

/** Calls Scarb for one of a build's requests. */
type Compile = (request: MemberRequest, index: number) => Promise<Outcome<CompiledMembers>>;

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

/** One request for the selected members, and one for the rest, which may be much larger. */
function requestsOf({ project, packages }: BuilderParts, options: BuildOptions): MemberRequest[] {
  const wanted = project.members
    .filter(({ contractTargets }) => contractTargets.length > 0)
    .map(({ name }) => name)
    .filter((name) => options.only?.members.includes(name) ?? true);
  return [
    wanted.filter((name) => packages.includes(name)),
    wanted.filter((name) => !packages.includes(name)),
  ]
    .filter((members) => members.length > 0)
    .map((members, index) => ({
      members,
      contracts: contractsOf(members, options),
      // The second job takes no shortcut, so that both of a run's first builds are ordinary.
      ordinary: options.ordinary === true || index > 0,
    }));
}

function combined(builds: readonly MemberFigures[], { only, names }: BuildOptions): MemberFigures {
  const classes = builds.flatMap((built) => built.classes);
  return {
    classes: nameClasses(classes, names).filter(
      (built) => only?.classes?.includes(nameOf(built)) ?? true,
    ),
    shortcuts: builds.flatMap((built) => built.shortcuts),
    seconds: sum(builds.map(({ seconds }) => seconds)),
  };
}

function deployableOf(builds: readonly CompiledMembers[], options: BuildOptions): Deployable {
  const { classes, shortcuts } = combined(builds, options);
  return { classes, shortcuts, files: new Map(builds.flatMap(({ files }) => [...files])) };
}

const isCompiled = (built: MemberFigures): built is CompiledMembers => 'files' in built;

/** The files for an ordinary build's figures have to come from an ordinary build too. */
const repeating = (request: MemberRequest, stored: MemberFigures | undefined): MemberRequest => ({
  ...request,
  ordinary: request.ordinary || stored?.shortcuts.length === 0,
});

export function openBuilder(parts: BuilderParts): BuildVariant {
  const { sandbox, cache, shortcuts } = parts;
  const members = memberBuilder({ ...parts, store: cache.builds });

  async function buildClasses(
    variant: Variant,
    options: BuildOptions,
    compile: Compile,
  ): Promise<Outcome<FiguresAndFiles>> {
    const requests = requestsOf(parts, options);
    const outcome = await allSucceeded(
      requests.map(async (request, index) => {
        const stored = members.find(variant, request);
        return stored ? succeeded(stored) : compile(request, index);
      }),
    );
    if (!outcome.ok) return outcome;
    const builds = outcome.value;
    const compiled = () =>
      allSucceeded(
        requests.map(async (request, index) => {
          const built = builds[index];
          return built && isCompiled(built)
            ? succeeded(built)
            : compile(repeating(request, built), index);
        }),
      );
    const figures = { ...combined(builds, options), code: [], cached: !builds.some(isCompiled) };
    return succeeded({ figures, compiled });
  }

  /** Only this remembers the functions of classes. */
  async function buildWithCode(
    variant: Variant,
    options: BuildOptions,
    needs: CodeNeeds,
    compile: Compile,
  ): Promise<Outcome<FiguresAndFiles>> {
    const compileAll = (stored?: MemberFigures) =>
      allSucceeded(
        requestsOf(parts, options).map((request, index) =>
          compile(repeating(request, stored), index),
        ),
      );
    const stored = cache.code.get([variant, options], storedDebugBuildSchema);
    if (stored && shortcuts.allows(stored.shortcuts)) {
      const figures = { ...stored, cached: true };
      return succeeded({ figures, compiled: () => compileAll(stored) });
    }

    const outcome = await compileAll();
    if (!outcome.ok) return outcome;
    const prefixes = new Map(
      outcome.value.flatMap(({ classes, prefix }) => classes.map(({ member }) => [member, prefix])),
    );
    const deployable = deployableOf(outcome.value, options);
    const code = await readCode(parts, { ...deployable, variant, prefixes }, needs);
    const figures = { ...combined(outcome.value, options), code, cached: false };
    cache.code.set([variant, options], { ...figures, code: storeCode(code) });
    return succeeded({ figures, compiled: () => Promise.resolve(outcome) });
  }

  return async (variant, options = {}, schedule = {}) => {
    const { debugInfo } = options;
    const folder = sandbox.newFolder('classes');
    // Debug info makes the files many times larger.
    const lasts = !parts.manyVariants && !debugInfo;
    const discard = (): void => (lasts ? undefined : remove(folder));
    const compile: Compile = (request, index) =>
      members.compile(variant, request, {
        priority: PRIORITY.contracts,
        ...schedule,
        task: index === 0 ? (schedule.task ?? 'contracts') : 'other contracts',
        into: join(folder, String(index)),
        lasts,
        debugInfo: debugInfo !== undefined,
      });

    const built = await (debugInfo
      ? buildWithCode(variant, options, debugInfo, compile)
      : buildClasses(variant, options, compile));
    if (!built.ok) {
      discard();
      return built;
    }
    const files = once(async () => {
      const compiled = await built.value.compiled();
      return compiled.ok ? succeeded(deployableOf(compiled.value, options)) : compiled;
    });
    return succeeded({ ...built.value.figures, files, discard });
  };
}

/** Builds a variant for its figures alone, and discards its files. */
export async function buildFigures(
  { build }: { readonly build: BuildVariant },
  ...request: Parameters<BuildVariant>
): Promise<Outcome<BuildFigures>> {
  const built = await build(...request);
  if (built.ok) built.value.discard();
  return built;
}
