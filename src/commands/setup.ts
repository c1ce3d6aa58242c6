import { existsSync, realpathSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { DEFAULT_TIMEOUT_SECONDS, revisionOf } from '../config/options.ts';
import type { Settings } from '../config/values.ts';
import { TuneError, usageError } from '../core/errors.ts';
import type { Revision } from '../core/gate/revision.ts';
import { upwards } from '../files/paths.ts';
import { MIB } from '../files/read.ts';
import { bar } from '../render/layout/terminal.ts';
import { findRelease } from '../toolchain/install/find-release.ts';
import { install, isInstalled } from '../toolchain/install/install.ts';
import { findNeed } from '../toolchain/install/needs.ts';
import {
  installedProgram,
  type Platform,
  type Release,
  RELEASES,
} from '../toolchain/install/releases.ts';
import { openServer } from '../toolchain/install/server.ts';
import { MANIFEST } from '../toolchain/manifest/read.ts';
import { findToolPin } from '../toolchain/open-tool.ts';
import { type Program, PROGRAMS } from '../toolchain/tools.ts';
import { withBaseFiles } from './gate/base-files.ts';
import type { Context } from './session.ts';

const VERSION_TIMEOUT_SECONDS = 60;
const MUSL =
  "snforge's plugin is not prebuilt for musl, so the first test build compiles it with cargo. Install Rust, or use --size-only.";

interface SetupContext extends Context {
  readonly platform: () => Platform;
}

/** Gives the path of the program. */
async function download(usual: Release, version: string, context: SetupContext): Promise<string> {
  const { env, signal, emit } = context;
  const say = (text: string): void => emit({ kind: 'progress', text });
  const exact = { ...usual, tag: `v${version}` };
  if (isInstalled(exact, env)) return installedProgram(exact, env);

  const platform = context.platform();
  const server = openServer(env, signal, say);
  try {
    const release = await findRelease(usual, version, server, platform);
    const name = `${release.name} ${release.tag}`;
    say(`Downloading ${name}`);
    await install(release, { env, platform, server }, (received, total) => {
      const share = total > 0 ? `${bar(received / total)} ` : '';
      emit({ kind: 'status', text: `${share}${(received / MIB).toFixed(1)} MiB` });
    }).finally(() => emit({ kind: 'status', text: '' }));
    say(
      `Installed ${name}: ${release.checksums ? 'its checksum matches' : 'it publishes no checksum'}`,
    );
    return installedProgram(release, env);
  } finally {
    await server.close();
  }
}

/**
 * `scarb-tune setup`: installs the tools that the project pins, and fetches the base of a comparison.
 * Returns the folder of each tool, as lines.
 */
export async function setup(
  context: SetupContext,
  operands: readonly string[],
  flags: Settings,
): Promise<string> {
  const { cwd, env, signal, emit } = context;
  if (operands.length > 0)
    throw usageError(
      `setup takes no arguments, but got "${operands.join(' ')}".`,
      'Leave them out.',
    );
  const controls = { signal, timeoutSeconds: VERSION_TIMEOUT_SECONDS };
  const programs: Program[] = flags['size-only']
    ? ['scarb']
    : ['scarb', 'snforge', 'sierraCompiler'];

  /** Gives a line for each tool that a run in this folder will use. */
  async function setUp(folder: string, wanted: readonly Program[]): Promise<string> {
    let lines = '';
    for (const program of wanted) {
      const need = await findNeed(program, folder, env, controls);
      if (need.warning) emit({ kind: 'warning', text: need.warning });
      if (need.kind === 'too-old') continue;
      const path =
        need.kind === 'download'
          ? await download(RELEASES[program], need.version, context)
          : need.path;
      lines += `${PROGRAMS[program].name}: ${dirname(path)}\n`;
    }
    return lines;
  }

  /** The base gets only the tools that it pins: for the others, the gate uses today's. */
  async function setUpBase(revision: Revision): Promise<void> {
    const here = realpathSync(cwd);
    const folder = upwards(here).find((above) => existsSync(join(above, MANIFEST))) ?? here;
    const wanted = { revision, folder, timeoutSeconds: DEFAULT_TIMEOUT_SECONDS, mayFetch: true };
    await withBaseFiles(context, wanted, async (files) => {
      for (const program of programs) {
        if (!(await findToolPin(program, files.folder, env))) continue;
        // The gate goes on with today's tool, and says so.
        await setUp(files.folder, [program]).catch((error: unknown) => {
          if (!(error instanceof TuneError)) throw error;
          emit({
            kind: 'warning',
            text: `For the base: ${error.message.replaceAll(files.prefix, '')}`,
          });
        });
      }
    });
  }

  const revision = revisionOf(flags);
  // The gate needs the base's history even where today's tools cannot be downloaded.
  const listing = await setUp(cwd, programs).finally(() => revision && setUpBase(revision));
  const { os, musl } = context.platform();
  if (os === 'linux' && musl && programs.includes('snforge')) emit({ kind: 'warning', text: MUSL });
  return listing;
}
