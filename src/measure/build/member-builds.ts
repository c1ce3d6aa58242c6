import { mkdirSync } from 'node:fs';
import { z } from 'zod';
import type { Job } from '../../core/events.ts';
import {
  contractClassSchema,
  failureSchema,
  type Outcome,
  succeeded,
} from '../../core/measurement.ts';
import { canonicalJson } from '../../core/text.ts';
import type { Variant } from '../../core/variant.ts';
import { restoreLog, type Sandbox } from '../../sandbox/sandbox.ts';
import type { Project } from '../../toolchain/scarb/project.ts';
import type { Store } from '../cache.ts';
import type { ShortcutTracker } from '../shortcuts/shortcut.ts';
import { type Files, filesInFolder } from './files.ts';
import type { ScarbBuild } from './scarb-build.ts';

/** What one call of Scarb builds. With the variant, this is the whole cache key. */
export interface MemberRequest {
  readonly members: readonly string[];
  /** The paths of the contracts that are needed. Undefined if all are. */
  readonly contracts?: readonly string[] | undefined;
  readonly ordinary: boolean;
}

/** How a build waits in the queue. None of this can change a figure, so none of it is in a cache key. */
export interface Schedule {
  /** The build's name in the progress display and the logs. */
  readonly task: Job['task'];
  readonly priority: number;
  /** In seconds, where that is less than `--timeout`. */
  readonly timeLimit?: number | undefined;
}

interface CompileJob extends Schedule {
  /** A new folder, which gets the built files. */
  readonly into: string;
  /** The folder will last as long as the run, so later requests may use its files. */
  readonly lasts: boolean;
  readonly debugInfo: boolean;
}

const storedSchema = z.object({
  classes: z.array(contractClassSchema).readonly(),
  shortcuts: z.array(z.string()).readonly(),
  seconds: z.number(),
});

/** The figures of some members' classes. */
export type MemberFigures = z.infer<typeof storedSchema>;

/** The figures, and the files that they were read from. */
export interface CompiledMembers extends MemberFigures {
  readonly files: Files;
  /** The prefix of the copy that built the files. Paths in their debug info start with it. */
  readonly prefix: string;
}

interface MemberBuilderParts {
  readonly project: Project;
  readonly sandbox: Sandbox;
  readonly store: Store;
  readonly shortcuts: ShortcutTracker;
  readonly scarbBuild: ScarbBuild;
}

/** Builds some members with one call of Scarb. Only this remembers classes and failed builds. */
export function memberBuilder(parts: MemberBuilderParts) {
  const { project, sandbox, store, shortcuts, scarbBuild } = parts;
  /** The ordinary builds whose files last. */
  const lasting = new Map<string, CompiledMembers>();

  /** An ordinary build is stored member by member, and answers every request for those members. */
  const ordinaryKey = (variant: Variant, member: string) => ['ordinary', variant, member];

  function find(variant: Variant, request: MemberRequest): MemberFigures | undefined {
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

  function save(variant: Variant, request: MemberRequest, built: MemberFigures): void {
    if (built.shortcuts.length > 0) {
      store.set(['with shortcuts', variant, request], built);
      return;
    }
    for (const member of request.members) {
      const classes = built.classes.filter((one) => one.member === member);
      store.set(ordinaryKey(variant, member), { ...built, classes });
    }
  }

  async function compile(
    variant: Variant,
    request: MemberRequest,
    { lasts, ...job }: CompileJob,
  ): Promise<Outcome<CompiledMembers>> {
    const key = canonicalJson([variant, request.members, job.debugInfo]);
    const earlier = lasting.get(key);
    if (earlier) return succeeded(earlier);
    const failure = store.get(['failure', variant, request], failureSchema);
    if (failure) return restoreLog(sandbox, failure);

    mkdirSync(job.into, { recursive: true });
    const members = project.members.filter(({ name }) => request.members.includes(name));
    const { contracts, ordinary } = request;
    const outcome = await scarbBuild({ ...job, variant, members, contracts, ordinary });
    if (!outcome.ok) {
      if (outcome.failure.repeatable) store.set(['failure', variant, request], outcome.failure);
      return { ok: false, failure: outcome.failure };
    }
    const { classes, seconds, prefix } = outcome.value;
    const figures = { classes, seconds, shortcuts: outcome.shortcuts };
    save(variant, request, figures);
    const compiled = { ...figures, prefix, files: filesInFolder(job.into) };
    if (lasts && figures.shortcuts.length === 0) lasting.set(key, compiled);
    return succeeded(compiled);
  }

  return { find, compile };
}
