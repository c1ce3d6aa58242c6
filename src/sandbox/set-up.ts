import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { editedFiles, type Variant } from '../core/variant.ts';
import { writeInside } from '../files/copy.ts';
import { remove } from '../files/temp.ts';
import { setAttributes } from '../toolchain/cairo/attributes.ts';
import { type Manifest, parseManifest, type Table } from '../toolchain/manifest/read.ts';
import { debugSettings, forProfile, strategySetting } from '../toolchain/manifest/settings.ts';
import type { Project } from '../toolchain/scarb/project.ts';
import { type Snapshot, writeManifest } from './snapshot.ts';

/** What a job wants of its copy. With none of it, the copy is the project as it stands. */
export interface SetUp {
  readonly variant?: Variant;
  /** A root manifest that holds the variant's strategy already, as an apply would write it. */
  readonly manifest?: Manifest | undefined;
  /** In place of the profile that is measured. */
  readonly profile?: string;
  /** Sources to replace whole: the new text of each, by the user's path. */
  readonly sources?: ReadonlyMap<string, string>;
  readonly debugInfo?: boolean | undefined;
}

type Root = Pick<Project, 'root' | 'manifest' | 'scarb'>;

/** Each file that a variant edits, by the user's path: as the user has it, and as edited. */
export function editedSources(
  snapshot: Pick<Snapshot, 'prefix' | 'manifests'>,
  root: string,
  variant: Variant,
): { path: string; before: Buffer; after: Buffer }[] {
  return editedFiles(variant).map((file) => {
    const path = join(root, file);
    const before = snapshot.manifests.get(path)?.bytes ?? readFileSync(join(snapshot.prefix, path));
    const edits = variant.attributes.filter((edit) => edit.file === file);
    const text = variant.texts?.[file] ?? before.toString();
    return {
      path,
      before,
      after: Buffer.from(edits.length > 0 ? setAttributes(text, edits) : text),
    };
  });
}

/** The same for sources that are replaced whole. */
export const replacedSources = (
  snapshot: Pick<Snapshot, 'prefix'>,
  sources: ReadonlyMap<string, string>,
): ReturnType<typeof editedSources> =>
  [...sources].map(([path, text]) => ({
    path,
    before: readFileSync(join(snapshot.prefix, path)),
    after: Buffer.from(text),
  }));

/** The root manifest that a job's copy holds. `unchanged` is that manifest without the variant's strategy. */
function rootManifest(
  snapshot: Pick<Snapshot, 'relocated'>,
  { scarb, manifest: unchanged }: Root,
  profile: string,
  { variant, manifest, debugInfo }: SetUp,
): Table {
  return forProfile(snapshot.relocated(manifest ?? unchanged), profile, {
    ...(variant && !manifest && strategySetting(variant.strategy)),
    ...(debugInfo && debugSettings(scarb.version)),
  });
}

/** Gives the function that undoes a copy's last job, and writes the next one's variant into it. */
export function copyPreparer(snapshot: Snapshot, project: Root, measured: string) {
  /** For each copy, the files that its last job edited. */
  const edited = new Map<string, string[]>();
  return (prefix: string, setUp: SetUp): string => {
    const write = (path: string, bytes: Buffer): void =>
      writeInside(prefix, join(prefix, path), bytes);
    for (const path of edited.get(prefix) ?? [])
      write(path, readFileSync(join(snapshot.prefix, path)));
    const files = [
      ...(setUp.variant ? editedSources(snapshot, project.root, setUp.variant) : []),
      ...replacedSources(snapshot, setUp.sources ?? new Map()),
    ];
    edited.set(
      prefix,
      files.map(({ path }) => path),
    );

    let { manifest } = project;
    for (const { path, after } of files) {
      if (path === project.manifest.path) manifest = parseManifest(path, after);
      else if (snapshot.manifests.has(path))
        writeManifest(prefix, path, snapshot.relocated(parseManifest(path, after)));
      else write(path, after);
    }
    const profile = setUp.profile ?? measured;
    const root = rootManifest(snapshot, { ...project, manifest }, profile, setUp);
    writeManifest(prefix, manifest.path, root);
    const artifacts = join(prefix, project.root, 'target', profile);
    remove(artifacts);
    return artifacts;
  };
}
