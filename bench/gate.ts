// `scarb-tune check --since` against `scarb build && snforge test`, on a copy of the project.
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { execa } from 'execa';
import { remove } from '../src/files/temp.ts';
import { describeSuite, LEFTOVERS, timePlainTools } from './plain-run.ts';
import { BIN } from './stage.ts';
import { timed } from './timed.ts';
import { inTurns, spread } from './turns.ts';

/** The start of a function's body, if that function can change a contract's state. */
const ENTRY_POINT = /fn (?!constructor\b)\w+\(\s*ref self: ContractState\b[^{;]*\{/;

/** Makes the first entry point in a source do more work. Each `marker` gives other code. */
function withMoreWork(source: string, marker: number) {
  if (!ENTRY_POINT.test(source)) throw new Error('--edit must name a file with an entry point');
  return source.replace(
    ENTRY_POINT,
    `$& assert(starknet::get_block_number() != ${marker}, 'bench');`,
  );
}

/** Copies the project into a new repository, with one commit. */
async function commitCopy(source: string, project: string) {
  const filter = (path: string) => ![...LEFTOVERS, '.git'].includes(basename(path));
  cpSync(source, project, { recursive: true, filter });
  // A team commits its lock file.
  await timed(project, 'scarb', ['fetch']);
  const git = execa({ cwd: project, env: { GIT_CONFIG_GLOBAL: '/dev/null' } });
  await git`git init --quiet`;
  await git`git add --all`;
  await git`git -c user.name=bench -c user.email=bench@example.com commit --quiet -m Base`;
}

export async function timeGate(source: string, scratch: string, { profile, edit, runs }) {
  const [project, cache] = [join(scratch, 'project'), join(scratch, 'cache')];
  await commitCopy(source, project);
  const original = readFileSync(join(project, edit), 'utf8');
  const setSource = (text: string) => writeFileSync(join(project, edit), text);

  /** A gate that is meant to fail has to name a function that grew, so that all its work is timed. */
  async function check({ fails }) {
    const args = [BIN, 'check', '--since=HEAD', `--profile=${profile}`, '--format=json'];
    const env = { SCARB_TUNE_CACHE: cache };
    const { seconds, stdout } = await timed(project, process.execPath, args, env, fails ? 1 : 0);
    const { grown, runner, sameInputs } = JSON.parse(stdout);
    if (
      !(fails
        ? runner === 'snforge' && grown.some(({ functions }) => functions.length > 0)
        : sameInputs)
    )
      throw new Error(`The gate gave an unexpected verdict:\n${stdout}`);
    return seconds;
  }

  let tests = 0;
  /** The machine's speed drifts within minutes, so the plain tools run just before each gate. */
  async function afterPlain(gate: { fails: boolean }) {
    const plainRun = await timePlainTools(project, profile);
    tests = plainRun.tests;
    const seconds = await check(gate);
    return { plain: plainRun.seconds, seconds, ratio: seconds / plainRun.seconds };
  }

  const figures = await inTurns(runs, async () => {
    setSource(withMoreWork(original, 1_000_001));
    remove(cache);
    const cold = await afterPlain({ fails: true });
    setSource(withMoreWork(original, 1_000_002));
    const baseCached = await afterPlain({ fails: true });
    setSource(original);
    writeFileSync(join(project, 'NOTES.md'), 'No input of the build.\n');
    remove(cache);
    const unchanged = await afterPlain({ fails: false });
    const plainSeconds = spread([cold.plain, baseCached.plain, unchanged.plain]).median;
    return {
      'scarb build and snforge test, cold as in CI, s': plainSeconds,
      'A failing gate, nothing cached, s': cold.seconds,
      'A failing gate, nothing cached, against the plain tools': cold.ratio,
      'A failing gate, the base cached, s': baseCached.seconds,
      'A failing gate, the base cached, against the plain tools': baseCached.ratio,
      'No input changed, nothing cached, s': unchanged.seconds,
      'No input changed, nothing cached, against the plain tools': unchanged.ratio,
    };
  });
  return { work: await describeSuite(project, profile, tests), figures };
}
