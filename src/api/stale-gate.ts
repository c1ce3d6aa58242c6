// A gate that ends in an error must leave no earlier verdict, which would pass for its own. The error
// may be in a flag or in the manifest, so the output folder is found without Scarb, and without parsing either.
import { join, resolve } from 'node:path';
import type { Env } from '../core/options.ts';
import { OUTPUT_FILES } from '../core/report.ts';
import { isFile, upwards } from '../files/paths.ts';
import { kernelText } from '../files/read.ts';
import { attempt } from '../files/temp.ts';
import { MANIFEST } from '../toolchain/manifest/read.ts';
import { removeGate } from './save.ts';

const OUT_SETTING = /^\s*(?:[\w.]+\.)?out\s*=\s*(?:"([^"\n]*)"|'([^'\n]*)')/gm;
const WORKSPACE_TABLE = /^\s*\[\s*workspace\b/m;

/** Every folder that the project at or above `start` could save into. */
function defaultFolders(start: string): string[] {
  const manifests = upwards(start)
    .filter((folder) => isFile(join(folder, MANIFEST)))
    .map((folder) => ({ folder, text: kernelText(join(folder, MANIFEST)) }));
  const root = manifests.find(({ text }) => WORKSPACE_TABLE.test(text));
  return [manifests[0], root].flatMap((manifest) => {
    if (!manifest) return [];
    const settings = [...manifest.text.matchAll(OUT_SETTING)].map(
      ([, double, single]) => double ?? single ?? '',
    );
    return ['target/tune', ...settings].map((out) => resolve(manifest.folder, out));
  });
}

interface Asked {
  readonly out?: string | undefined;
  readonly manifestPath?: string | undefined;
}

/** The command line and scripts call this when a gate has ended in an error. It never throws, since the error that led here is the one to report. */
export function removeStaleGate(
  { out, manifestPath }: Asked,
  { cwd, env }: { cwd: string; env: Env },
): void {
  const start = resolve(cwd, manifestPath ?? env.SCARB_MANIFEST_PATH ?? '.');
  const ofVariable = env.SCARB_TARGET_DIR ? [resolve(cwd, env.SCARB_TARGET_DIR, 'tune')] : [];
  for (const folder of out ? [resolve(cwd, out)] : [...ofVariable, ...defaultFolders(start)])
    if (isFile(join(folder, OUTPUT_FILES.mark))) attempt(() => removeGate({ out: folder }));
}
