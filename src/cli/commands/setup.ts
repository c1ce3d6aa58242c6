import { dirname } from 'node:path';
import type { CommandLine } from '../../config/flags.ts';
import { EXIT, usageError } from '../../core/errors.ts';
import { MIB } from '../../files/read.ts';
import { findRelease } from '../../toolchain/install/find-release.ts';
import { install, isInstalled } from '../../toolchain/install/install.ts';
import { findNeed } from '../../toolchain/install/needs.ts';
import { installedProgram, type Release, RELEASES } from '../../toolchain/install/releases.ts';
import { openServer } from '../../toolchain/install/server.ts';
import { type Program, PROGRAMS } from '../../toolchain/tools.ts';
import { type Host, print } from '../host.ts';
import { bar, type Messenger, openMessenger } from '../messenger.ts';

const VERSION_TIMEOUT_SECONDS = 60;
const MUSL =
  "snforge's plugin is not prebuilt for musl, so the first test build compiles it with cargo. Install Rust, or use --size-only.";

/** Gives the path of the program. */
async function download(
  usual: Release,
  version: string,
  host: Host,
  messenger: Messenger,
): Promise<string> {
  const { env, signal } = host;
  const exact = { ...usual, tag: `v${version}` };
  if (isInstalled(exact, env)) return installedProgram(exact, env);

  const platform = host.platform();
  const server = openServer(env, signal, (text) => messenger.say('progress', text));
  try {
    const release = await findRelease(usual, version, server, platform);
    const name = `${release.name} ${release.tag}`;
    messenger.say('progress', `Downloading ${name}`);
    await install(release, { env, platform, server }, (received, total) => {
      messenger.status(
        `${total > 0 ? `${bar(received / total)} ` : ''}${(received / MIB).toFixed(1)} MiB`,
      );
    }).finally(() => messenger.status(''));
    messenger.say(
      'progress',
      `Installed ${name}: ${release.checksums ? 'its checksum matches' : 'it publishes no checksum'}`,
    );
    return installedProgram(release, env);
  } finally {
    await server.close();
  }
}

export async function run({ flags, operands }: CommandLine, host: Host): Promise<number> {
  const { cwd, env, signal } = host;
  if (operands.length > 0)
    throw usageError(
      `setup takes no arguments, but got "${operands.join(' ')}".`,
      'Leave them out.',
    );
  const messenger = openMessenger(host, flags.quiet ? 'quiet' : 'normal');
  const controls = { signal, timeoutSeconds: VERSION_TIMEOUT_SECONDS };
  const programs: Program[] = flags['size-only']
    ? ['scarb']
    : ['scarb', 'snforge', 'sierraCompiler'];

  let listing = '';
  for (const program of programs) {
    const need = await findNeed(program, cwd, env, controls);
    if (need.warning) messenger.say('warning', need.warning);
    if (need.kind === 'too-old') continue;
    const path =
      need.kind === 'download'
        ? await download(RELEASES[program], need.version, host, messenger)
        : need.path;
    listing += `${PROGRAMS[program].name}: ${dirname(path)}\n`;
  }
  const { os, musl } = host.platform();
  if (os === 'linux' && musl && programs.includes('snforge')) messenger.say('warning', MUSL);
  await print(host, listing);
  return EXIT.done;
}
