import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { unique } from '../core/lists.ts';
import type { AttributeEdit, Variant } from '../core/variant.ts';
import { writeInside } from '../files/copy.ts';
import { remove } from '../files/temp.ts';
import { setAttributes } from '../toolchain/cairo/attributes.ts';
import type { Manifest, Table } from '../toolchain/manifest/read.ts';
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

/** Each source that the edits touch, by the user's path: as it was copied, and as edited. */
export function editedSources(
  snapshot: Pick<Snapshot, 'prefix'>,
  root: string,
  attributes: readonly AttributeEdit[],
): { path: string; before: Buffer; after: Buffer }[] {
  return unique(attributes.map(({ file }) => file)).map((file) => {
    const before = readFileSync(join(snapshot.prefix, root, file));
    const edits = attributes.filter((edit) => edit.file === file);
    const after = Buffer.from(setAttributes(before.toString(), edits));
    return { path: join(root, file), before, after };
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

/** The root manifest that a job's copy holds. */
function rootManifest(
  snapshot: Pick<Snapshot, 'relocated'>,
  project: Root,
  profile: string,
  { variant, manifest, debugInfo }: SetUp,
): Table {
  return forProfile(snapshot.relocated(manifest ?? project.manifest), profile, {
    ...(variant && !manifest && strategySetting(variant.strategy)),
    ...(debugInfo && debugSettings(project.scarb.version)),
  });
}

/** Gives the function that undoes a copy's last job, and writes the next one's variant into it. */
export function copyPreparer(snapshot: Snapshot, project: Root, measured: string) {
  const edited = new Map<string, ReturnType<typeof editedSources>>();
  return (prefix: string, setUp: SetUp): string => {
    const write = (path: string, bytes: Buffer): void =>
      writeInside(prefix, join(prefix, path), bytes);
    const sources = [
      ...editedSources(snapshot, project.root, setUp.variant?.attributes ?? []),
      ...replacedSources(snapshot, setUp.sources ?? new Map()),
    ];
    for (const { path, before } of edited.get(prefix) ?? []) write(path, before);
    for (const { path, after } of sources) write(path, after);
    edited.set(prefix, sources);

    const profile = setUp.profile ?? measured;
    writeManifest(prefix, project.manifest.path, rootManifest(snapshot, project, profile, setUp));
    const artifacts = join(prefix, project.root, 'target', profile);
    remove(artifacts);
    return artifacts;
  };
}
