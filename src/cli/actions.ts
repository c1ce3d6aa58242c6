import { statSync } from 'node:fs';
import { appendFile } from 'node:fs/promises';
import { messageOf } from '../core/errors.ts';
import {
  type ActionsSummary,
  annotations,
  remarks,
  SUMMARY_LIMIT,
  summaryWithin,
} from '../render/gate/github.ts';
import type { Host } from './host.ts';
import { openMessenger } from './messenger.ts';

/** Under GitHub Actions, annotates the failures and adds to the job summary. Neither takes a token. */
export async function reportToGitHub(
  host: Host,
  { failures, document, remarks: onLines }: ActionsSummary,
): Promise<void> {
  const { GITHUB_ACTIONS, GITHUB_STEP_SUMMARY: path } = host.env;
  // The runner reads commands from both streams, and stdout is for the results.
  if (GITHUB_ACTIONS === 'true') host.stderr.write(annotations(failures) + remarks(onLines));
  if (!path) return;
  try {
    const summary = summaryWithin(
      SUMMARY_LIMIT - (statSync(path, { throwIfNoEntry: false })?.size ?? 0),
      document,
    );
    if (!summary) throw new Error('it is full');
    await appendFile(path, summary);
  } catch (error) {
    openMessenger(host, 'normal').say(
      'warning',
      `Cannot add to the job summary: ${messageOf(error)}.`,
    );
  }
}
