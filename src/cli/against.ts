import { existsSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { compareWithRevision, measureForGate, type Sides } from '../commands/check.ts';
import { TuneError, usageError } from '../core/errors.ts';
import type { Options } from '../core/options.ts';
import { OUTPUT_FILES } from '../core/report.ts';
import { createTemp, remove } from '../files/temp.ts';
import { checkOut } from '../sandbox/revision.ts';
import { MANIFEST } from '../toolchain/manifest/read.ts';
import { openProject, type Project } from '../toolchain/scarb/project.ts';
import { inRun, type Session } from './session.ts';

/** Today's settings, as far as the revision has what they name. */
function optionsFor(old: Project, { project, options }: Session): Options {
  const isUnselected = (member: string): boolean =>
    project.members.some(({ name }) => name === member) && !options.packages.includes(member);
  return {
    ...options,
    packages: old.members.map(({ name }) => name).filter((name) => !isUnselected(name)),
    skipFailing: true,
    lenientExempt: true,
    scriptFlags: [],
    out: join(options.out, OUTPUT_FILES.logs, 'against'),
  };
}

/** Measures the project as it stands, and then as it stood at a git revision. */
export async function withRevision(session: Session, revision: string): Promise<Sides> {
  const { host, project, options, messenger } = session;
  const controls = { signal: host.signal, timeoutSeconds: options.timeoutSeconds };
  const into = await createTemp(host.env.TMPDIR || tmpdir(), false);
  try {
    const folder = await checkOut(
      { folder: project.folder, root: project.root, revision, into },
      host.env,
      controls,
    );
    if (!existsSync(join(folder, MANIFEST)))
      throw usageError(
        `At ${revision}, ${project.folder} has no ${MANIFEST}.`,
        'Compare with a later revision.',
      );
    const old = await openProject(folder, undefined, host.env, controls);

    return await inRun(session, async (now) => {
      const measured = await measureForGate(now);
      messenger.say('progress', `Measuring ${revision}`);
      const then = {
        ...session,
        project: old,
        options: { ...optionsFor(old, session), seed: now.seed },
      };
      const compared = await inRun(then, (before) =>
        compareWithRevision(before, now, measured.standing),
      ).catch((error: unknown) => {
        if (!(error instanceof TuneError)) throw error;
        throw new TuneError(
          error.exitCode,
          `At ${revision}: ${error.message}`,
          'Compare with a revision that builds with these settings.',
          error.quote,
        );
      });
      return { ...measured, ...compared };
    });
  } finally {
    remove(into);
  }
}
