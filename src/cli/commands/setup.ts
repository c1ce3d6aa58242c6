import type { CommandLine } from '../../config/flags.ts';
import { EXIT, usageError } from '../../core/errors.ts';
import { MIB } from '../../files/read.ts';
import { install, isInstalled } from '../../toolchain/install/install.ts';
import { installFolder, RELEASES } from '../../toolchain/install/releases.ts';
import { type Host, print } from '../host.ts';
import { bar, openMessenger } from '../messenger.ts';

export async function run({ flags, operands }: CommandLine, host: Host): Promise<number> {
  const { env, signal } = host;
  if (operands.length > 0)
    throw usageError(
      `setup takes no arguments, but got "${operands.join(' ')}".`,
      'Leave them out.',
    );
  const missing = RELEASES.filter((release) => !isInstalled(release, env));
  // A mirror is one's own choice, and may well be reachable offline.
  if (missing.length > 0 && env.SCARB_OFFLINE === 'true' && !env.SCARB_TUNE_MIRROR) {
    throw usageError(
      'setup has to download, and SCARB_OFFLINE is true.',
      'Unset it, or point SCARB_TUNE_MIRROR at a mirror.',
    );
  }

  const messenger = openMessenger(host, flags.quiet ? 'quiet' : 'normal');
  const platform = host.platform();
  for (const release of missing) {
    const name = `${release.name} ${release.tag}`;
    messenger.say('progress', `Downloading ${name}`);
    await install(release, { env, signal, platform }, (received, total) => {
      messenger.status(
        `${total > 0 ? `${bar(received / total)} ` : ''}${(received / MIB).toFixed(1)} MiB`,
      );
    }).finally(() => messenger.status(''));
    messenger.say(
      'progress',
      `Installed ${name}: ${release.checksums ? 'its checksum matches' : 'it publishes no checksum'}`,
    );
  }
  await print(
    host,
    RELEASES.map((release) => `${release.program}: ${installFolder(release, env)}/bin\n`).join(''),
  );
  return EXIT.done;
}
