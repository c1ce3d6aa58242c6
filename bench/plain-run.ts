import { join } from 'node:path';
import { remove } from '../src/files/temp.ts';
import { timed } from './timed.ts';

export const LEFTOVERS = ['target', '.snfoundry_cache'];

/** Times `scarb build && snforge test`, with nothing built before, as in CI. */
export async function timePlainTools(project: string, profile: string) {
  for (const folder of LEFTOVERS) remove(join(project, folder));
  const build = await timed(project, 'scarb', [`--profile=${profile}`, 'build']);
  const test = await timed(project, 'snforge', ['test', `--profile=${profile}`]);
  return { seconds: build.seconds + test.seconds, tests: test.stdout.match(/^\[PASS\]/gm).length };
}

export async function describeSuite(project: string, profile: string, tests: number) {
  const versionOf = async (tool: string) =>
    /\d\S*/.exec((await timed(project, tool, ['--version'])).stdout)[0];
  return `${tests} tests in the ${profile} profile, on Scarb ${await versionOf('scarb')} and snforge ${await versionOf('snforge')}`;
}
