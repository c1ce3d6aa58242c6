// `scarb-tune gas-report` against `scarb build && snforge test`, on a copy of the project.
import { cpSync } from 'node:fs';
import { basename, join } from 'node:path';
import { sum } from '../src/core/lists.ts';
import { describeSuite, LEFTOVERS, timePlainTools } from './plain-run.ts';
import { BIN } from './stage.ts';
import { timed } from './timed.ts';
import { inTurns } from './turns.ts';

export async function timeGasReport(source: string, scratch: string, { profile, runs }) {
  const project = join(scratch, 'project');
  const filter = (path: string) => ![...LEFTOVERS, '.git'].includes(basename(path));
  cpSync(source, project, { recursive: true, filter });

  let tests = 0;
  const figures = await inTurns(runs, async () => {
    const plain = await timePlainTools(project, profile);
    tests = plain.tests;
    const args = [BIN, 'gas-report', `--profile=${profile}`, '--no-cache', '--format=json'];
    const { seconds, stdout } = await timed(project, process.execPath, args);
    const onLines = JSON.parse(stdout).entryPoints.map(
      ({ sample }) => (100 * sum(sample.lines.map(({ gas }) => gas))) / sample.gas,
    );
    return {
      'scarb build and snforge test, cold, s': plain.seconds,
      'scarb-tune gas-report, nothing cached, s': seconds,
      'Against the plain tools': seconds / plain.seconds,
      'Entry points': onLines.length,
      "The least share of a call's gas that is on lines, %": Math.min(...onLines),
    };
  });
  return { work: await describeSuite(project, profile, tests), figures };
}
