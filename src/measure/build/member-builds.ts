import { z } from 'zod';
import type { Job } from '../../core/events.ts';
import {
  contractClassSchema,
  failureSchema,
  type Outcome,
  succeeded,
} from '../../core/measurement.ts';
import type { Variant } from '../../core/variant.ts';
import { restoreLog, type Sandbox } from '../../sandbox/sandbox.ts';
import type { Project } from '../../toolchain/scarb/project.ts';
import type { Store } from '../cache.ts';
import type { ShortcutTracker } from '../shortcuts/shortcut.ts';
import type { ScarbBuild } from './scarb-build.ts';

/** What one call of Scarb builds. With the variant, this is the whole cache key. */
export interface MemberRequest {
  readonly members: readonly string[];
  /** The paths of the contracts that are needed. Undefined if all are. */
  readonly contracts?: readonly string[] | undefined;
  readonly ordinary: boolean;
}

/** How a build is run. None of this can change a figure, so none of it is in a cache key. */
export interface BuildJob {
  /** The build's name in the progress display and the logs. */
  readonly task: Job['task'];
  readonly priority: number;
  /** In seconds, where that is less than `--timeout`. */
  readonly timeLimit?: number | undefined;
  readonly files?: {
    /** Gets the built files. */
    readonly folder: string;
    /** Asked when the cache has the figures. The cache has no files, so `true` builds again. */
    readonly areNeeded: () => Promise<boolean>;
    readonly withDebugInfo?: boolean;
  };
}

const storedSchema = z.object({
  classes: z.array(contractClassSchema).readonly(),
  shortcuts: z.array(z.string()).readonly(),
  seconds: z.number(),
});

export interface MemberBuild extends z.infer<typeof storedSchema> {
  /** The prefix of the copy that built it. Undefined if it came from the cache. */
  readonly prefix?: string;
}

export interface MemberBuilderParts {
  readonly project: Project;
  readonly sandbox: Sandbox;
  readonly store: Store;
  readonly shortcuts: ShortcutTracker;
  readonly scarbBuild: ScarbBuild;
}

/** Gives the function that builds some members with one call of Scarb, or finds them in the cache. */
export function memberBuilder(parts: MemberBuilderParts) {
  const { project, sandbox, store, shortcuts, scarbBuild } = parts;

  /** An ordinary build is stored member by member, and answers every request for those members. */
  const ordinaryKey = (variant: Variant, member: string) => ['ordinary', variant, member];

  function findStored(variant: Variant, request: MemberRequest): MemberBuild | undefined {
    const ordinary = request.members.flatMap(
      (member) => store.get(ordinaryKey(variant, member), storedSchema) ?? [],
    );
    if (ordinary.length === request.members.length) {
      const seconds = Math.max(...ordinary.map((built) => built.seconds));
      return { classes: ordinary.flatMap(({ classes }) => classes), shortcuts: [], seconds };
    }
    // A build of all of the members' contracts also answers a request for some of them.
    return [request, { ...request, contracts: undefined }]
      .map((key) => store.get(['with shortcuts', variant, key], storedSchema))
      .find((stored) => stored && shortcuts.allows(stored.shortcuts));
  }

  function save(variant: Variant, request: MemberRequest, built: MemberBuild): void {
    if (built.shortcuts.length > 0) {
      store.set(['with shortcuts', variant, request], built);
      return;
    }
    for (const member of request.members) {
      const classes = built.classes.filter((one) => one.member === member);
      store.set(ordinaryKey(variant, member), { ...built, classes });
    }
  }

  return async (
    variant: Variant,
    request: MemberRequest,
    { files, ...job }: BuildJob,
  ): Promise<Outcome<MemberBuild>> => {
    const stored = findStored(variant, request);
    if (stored && !(await files?.areNeeded())) return succeeded(stored);
    const failure = store.get(['failure', variant, request], failureSchema);
    if (failure) return restoreLog(sandbox, failure);

    const outcome = await scarbBuild({
      ...job,
      variant,
      members: project.members.filter(({ name }) => request.members.includes(name)),
      contracts: request.contracts,
      ordinary: request.ordinary,
      debugInfo: files?.withDebugInfo,
      into: files?.folder,
    });
    if (!outcome.ok) {
      if (outcome.failure.repeatable) store.set(['failure', variant, request], outcome.failure);
      return { ok: false, failure: outcome.failure };
    }
    const { classes, seconds, prefix } = outcome.value;
    const built = { classes, seconds, shortcuts: outcome.shortcuts };
    save(variant, request, built);
    return succeeded({ ...built, prefix });
  };
}
