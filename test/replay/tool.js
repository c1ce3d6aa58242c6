// Stands in for scarb, snforge and universal-sierra-compiler, and replays what the real one did for
// the same call. Under REPLAY_REAL_PATH, a call that is not on record is made for real and stored.
import { spawnSync } from 'node:child_process';
import {
  appendFileSync,
  existsSync,
  mkdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import process from 'node:process';
import { artifactFolder, describeCall, filesIn, placeholders } from './call.js';
import { loadBlob, loadCall, storeBlob, storeCall } from './recording.js';

const { env } = process;
const [tool, ...args] = process.argv.slice(2);

function runReal(stdio) {
  // Recorded builds are cold, so that they owe nothing to the reuse of incremental blobs.
  const real = { ...env, PATH: env.REPLAY_REAL_PATH, REPLAY_NESTED: '1', SCARB_INCREMENTAL: '0' };
  return spawnSync(tool, args, { env: real, stdio, encoding: 'utf8', maxBuffer: 1 << 28 });
}

if (env.REPLAY_NESTED) process.exit(runReal('inherit').status ?? 1);

const { hide, reveal } = placeholders();
const call = describeCall(tool, args, hide);
const outputFile = args.includes('--output-path') ? args.at(-1) : undefined;
const folder = outputFile ? dirname(outputFile) : artifactFolder(args);
if (env.REPLAY_LOG)
  appendFileSync(env.REPLAY_LOG, `${JSON.stringify({ tool, args, strategy: call.strategy })}\n`);

function record() {
  // A replay writes no lock file, and a test must see the same while it is being recorded.
  const lock = join(artifactFolder(args), '../../Scarb.lock');
  const hadLock = existsSync(lock);
  const { status, stdout, stderr } = runReal('pipe');
  if (!hadLock) rmSync(lock, { force: true });
  const names = outputFile ? [basename(outputFile)] : args.includes('build') ? filesIn(folder) : [];
  const written = names.filter((name) => existsSync(join(folder, name)));
  const files = Object.fromEntries(
    written.map((name) => [name, storeBlob(readFileSync(join(folder, name)))]),
  );
  const recorded = {
    call: call.summary,
    status,
    stdout: hide(stdout),
    stderr: hide(stderr),
    files,
  };
  // A run that was cut short says nothing about the tool.
  if (status !== null) storeCall(call.key, recorded);
  return recorded;
}

const recorded = loadCall(call.key) ?? (env.REPLAY_REAL_PATH ? record() : undefined);
if (!recorded) {
  process.stderr.write(
    `error: REPLAY has no record of \`${call.summary}\`; \`npm run record\` makes one\n`,
  );
  process.exit(1);
}
for (const [name, blob] of Object.entries(recorded.files)) {
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, name), loadBlob(blob));
}
process.stderr.write(reveal(recorded.stderr));
process.stdout.write(reveal(recorded.stdout));
process.exitCode = recorded.status ?? 1;
