// Answers a call of a tool with what the real one did. Under TUNE_RECORD, a call that is not on
// record is first made for real.
import {
  appendFileSync,
  existsSync,
  mkdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { homedir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { execa } from 'execa';
import which from 'which';
import { describeCall, digest, filesIn, stagedAt } from './call.ts';
import { openRecording } from './recording.ts';

export const REPLAY_BIN = join(import.meta.dirname, 'bin');
/** The toolchain that tests are for, unless they name another, by its version of Scarb. */
export const NEWEST = '2.20.1';

/** The recording holds no path of the machine that made it. */
function placeholders(call) {
  const { TUNE_RECORD, SNFORGE_STD } = process.env;
  const real = (path, name) => (TUNE_RECORD && path) || `/replay/${name}`;
  const pairs = [
    ['{{here}}', stagedAt(call)],
    ['{{base}}', call.env.REPLAY_BASE],
    ['{{foundry}}', real(SNFORGE_STD && dirname(SNFORGE_STD), 'foundry')],
    ['{{bin}}', REPLAY_BIN],
    // The core library's sources lie here. A replay cannot read them, so a recording must not either.
    ['{{home}}', '/replay/home'],
  ];
  const hidden = TUNE_RECORD
    ? [['{{bin}}', dirname(which.sync('scarb'))], ...pairs, ['{{home}}', homedir()]]
    : pairs;
  return {
    hide: (text) =>
      hidden.reduce(
        (result, [name, path]) =>
          result.replaceAll(`${path}/`, `${name}/`).replaceAll(`${path}"`, `${name}"`),
        text,
      ),
    reveal: (text) => pairs.reduce((result, [name, path]) => result.replaceAll(name, path), text),
  };
}

/** The digests of the artifacts that we wrote, which then need not be read again. */
const written = new Map<string, string>();

function stampOf(path) {
  const { dev, ino, size, mtimeNs } = statSync(path, { bigint: true });
  return [dev, ino, size, mtimeNs].join();
}

async function record({ tool, args, cwd, env }, meaning, recording, hide) {
  // A replay writes no lock file, and a test must see the same while it is being recorded.
  const lock = join(meaning.root ?? cwd, 'Scarb.lock');
  const hadLock = existsSync(lock);
  const { PATH, HOME } = process.env;
  // Recorded builds are cold, so that they owe nothing to the reuse of incremental blobs.
  const real = {
    ...env,
    PATH,
    HOME,
    REPLAY_NESTED: PATH,
    SCARB_INCREMENTAL: '0',
    RAYON_NUM_THREADS: '1',
  };
  const { exitCode, stdout, stderr } = await execa(tool, args, {
    cwd,
    env: real,
    reject: false,
    stripFinalNewline: false,
  });
  if (!hadLock) rmSync(lock, { force: true });
  // A run whose folder was taken away says nothing about the tool.
  if (exitCode === undefined || !existsSync(cwd)) return;

  const paths = meaning.artifacts
    ? filesIn(meaning.artifacts).map((name) => join(meaning.artifacts, name))
    : [meaning.output];
  const files = paths
    .filter((path) => path && existsSync(path))
    .map((path) => {
      const content = hide(readFileSync(path, 'utf8'));
      // Sorted by this name, like artifacts lie side by side.
      const name = `${basename(path)}@${digest(content)}`;
      recording.set(name, content);
      return name;
    });
  // Nor does a build whose job ran into a time limit, and whose copy went on to another.
  if (meaning.artifacts && exitCode === 0 && files.length === 0) return;
  const answer = {
    call: meaning.summary,
    status: exitCode,
    stdout: hide(stdout),
    stderr: hide(stderr),
    files,
  };
  recording.set(`call@${meaning.key}`, JSON.stringify(answer));
}

/** Calls that are being made for real. One that is asked for twice is made once. */
const underWay = new Map();

export async function replay(call) {
  const { tool, args, env } = call;
  const { hide, reveal } = placeholders(call);
  const digestOf = (path) => written.get(stampOf(path)) ?? digest(hide(readFileSync(path, 'utf8')));
  const meaning = describeCall(call, digestOf, hide);
  if (env.REPLAY_LOG)
    appendFileSync(
      env.REPLAY_LOG,
      `${JSON.stringify({ tool, args, strategy: meaning.strategy })}\n`,
    );

  const recording = openRecording(env.REPLAY_TOOLCHAIN, meaning.project);
  const name = `call@${meaning.key}`;
  await underWay.get(name);
  if (!recording.get(name) && process.env.TUNE_RECORD_TOOLCHAIN === env.REPLAY_TOOLCHAIN) {
    underWay.set(name, record(call, meaning, recording, hide));
    await underWay.get(name);
  }
  const entry = recording.get(name);
  if (!entry) {
    // The run goes on, and may take this for a build that failed. So the test is failed afterwards.
    if (env.REPLAY_MISSES) appendFileSync(env.REPLAY_MISSES, `${meaning.summary}\n`);
    const stderr = `error: REPLAY has no record of \`${meaning.summary}\`; \`npm run record\` makes one\n`;
    return { status: 1, stdout: '', stderr };
  }

  const { status, stdout, stderr, files } = JSON.parse(entry.toString());
  for (const file of files) {
    const at = file.lastIndexOf('@');
    const path = meaning.output ?? join(meaning.artifacts, file.slice(0, at));
    const bytes = recording.get(file);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, bytes.includes('{{') ? reveal(bytes.toString()) : bytes);
    written.set(stampOf(path), file.slice(at + 1));
  }
  return { status, stdout: reveal(stdout), stderr: reveal(stderr) };
}
