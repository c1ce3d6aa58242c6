import { machineError, measureError, type TuneError } from '../../core/errors.ts';
import { exitedWith, type Finished } from '../../process/run.ts';
import { excerptOf } from '../../toolchain/failure.ts';
import type { Repository } from './repository.ts';

/** With these, a fetch changes only the refs that it is given. */
const FLAGS = [
  '--quiet',
  '--no-tags',
  '--no-prune',
  '--no-recurse-submodules',
  '--no-write-fetch-head',
];

const NEEDS_CREDENTIALS =
  /could not read (Username|Password)|Authentication failed|Permission denied|error: 40[13]/;

/** The error for a remote that did not give `what`. It quotes git. */
export function fetchError(what: string, remote: string, { output }: Finished): TuneError {
  return machineError(
    `Git cannot fetch ${what} from ${remote}.`,
    NEEDS_CREDENTIALS.test(output)
      ? `Give git credentials for ${remote} that need no prompt. On GitHub, give actions/checkout \`fetch-depth: 0\`, or leave its \`persist-credentials\` on.`
      : 'Fix the error that git reports, and run again.',
    excerptOf(output),
  );
}

export interface FetchRequest {
  /** What is fetched, in words for an error message. */
  readonly what: string;
  readonly flags?: readonly string[];
  /** Refspecs or commit ids. */
  readonly wanted: readonly string[];
}

/** Tries each remote until one works. If none does, returns the error of the first. */
export async function tryFetch(
  repository: Repository,
  remotes: readonly string[],
  { what, flags = [], wanted }: FetchRequest,
): Promise<TuneError | undefined> {
  let error: TuneError | undefined;
  for (const remote of remotes) {
    const finished = await repository.attempt([
      'fetch',
      ...FLAGS,
      ...flags,
      '--',
      remote,
      ...wanted,
    ]);
    if (exitedWith(finished, 0)) return undefined;
    error ??= fetchError(what, remote, finished);
  }
  return (
    error ??
    measureError(
      `Git cannot fetch ${what}, because ${repository.root} has no remote.`,
      'Add one with `git remote add`.',
    )
  );
}

/** Fetches from the first remote that works, or throws. */
export async function fetchFrom(...args: Parameters<typeof tryFetch>): Promise<void> {
  const error = await tryFetch(...args);
  if (error) throw error;
}
