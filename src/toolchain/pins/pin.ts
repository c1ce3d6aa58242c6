import { dirname, join, resolve } from 'node:path';
import { usageError } from '../../core/errors.ts';
import type { Env } from '../../core/options.ts';
import { homeOf, isFile } from '../../files/paths.ts';
import { isGlobalPin, pinFiles } from './files.ts';
import { readVersions } from './parse.ts';

export type Choice =
  /** Whole, as `2.15.1`, or the start of one, as `2.15`. */
  | { readonly kind: 'version'; readonly version: string }
  | { readonly kind: 'folder'; readonly folder: string }
  /** `system` and `latest`: whatever is on PATH. */
  | { readonly kind: 'any' }
  /** A git ref, a nightly or an alias, which only a version manager can resolve. */
  | { readonly kind: 'managed' };

export interface Pin {
  /** For messages: "FILE pins scarb 2.15.1". */
  readonly statement: string;
  /** The first that is installed counts. */
  readonly choices: readonly Choice[];
  /** The pin is the user's default for every folder, and not the project's choice. */
  readonly isGlobal: boolean;
}

export const fits = (version: string, pinned: string): boolean =>
  version === pinned || ['.', '+'].some((mark) => version.startsWith(pinned + mark));

function choiceOf(word: string, folder: string, env: Env): Choice {
  const version = /^(?:prefix:|latest:)?v?(\d+(?:\.\d+)?|\d+\.\d+\.\d+(?:-[\w.]+)?)$/i.exec(
    word,
  )?.[1];
  if (version) return { kind: 'version', version };
  if (word.startsWith('path:')) {
    const path = word.slice('path:'.length).replace(/^~(?=\/)/, () => homeOf(env));
    return { kind: 'folder', folder: resolve(folder, path) };
  }
  return { kind: ['system', 'latest'].includes(word) ? 'any' : 'managed' };
}

/** mise.lock says which release `latest` or `2.15` stood for. */
async function applyLock(words: string[], file: string, tool: string): Promise<string[]> {
  const lock = join(dirname(file), file.endsWith('.local.toml') ? 'mise.local.lock' : 'mise.lock');
  const locked = (file.endsWith('.toml') && isFile(lock) && (await readVersions(lock, tool))) || [];
  return words.map(
    (word) => locked.find((version) => word === 'latest' || fits(version, word)) ?? word,
  );
}

/** What asdf or mise would take for a tool in `cwd`. Neither has to be installed. */
export async function findPin(tool: string, cwd: string, env: Env): Promise<Pin | undefined> {
  const pin = (source: string, words: string[], folder: string, isGlobal = false): Pin => ({
    isGlobal,
    statement: `${source} pins ${tool} ${words.join(' or ')}`,
    choices: words.map((word) => choiceOf(word, folder, env)),
  });
  for (const manager of ['MISE', 'ASDF']) {
    const variable = `${manager}_${tool.toUpperCase().replaceAll('-', '_')}_VERSION`;
    const value = env[variable]?.trim();
    if (value) return pin(variable, value.split(/\s+/), cwd);
  }
  for (const file of pinFiles(cwd, env)) {
    const words = await readVersions(file, tool);
    if (!words) continue;
    if (!words[0]) {
      throw usageError(`${file} names ${tool}, but no version.`, 'Add one, or take that line out.');
    }
    return pin(file, await applyLock(words, file, tool), dirname(file), isGlobalPin(file, env));
  }
  return undefined;
}
