import { basename, dirname } from 'node:path';
import { measureError } from '../../core/errors.ts';
import { memoized } from '../../core/lists.ts';
import { exitedWith } from '../../process/run.ts';
import { diagnose } from '../../toolchain/failure.ts';
import type { Table } from '../../toolchain/manifest/read.ts';
import { forProfile } from '../../toolchain/manifest/settings.ts';
import { metadataArgs } from '../../toolchain/scarb/commands.ts';
import { type Metadata, parseMetadata } from '../../toolchain/scarb/metadata.ts';
import type { Context } from './context.ts';
import { writeManifest } from './snapshot.ts';
import type { Copy } from './workshop.ts';

/** What `scarb metadata` would print in the copy of this prefix. */
export type MetadataIn = (prefix: string) => { readonly text: string; readonly metadata: Metadata };

/** Unlike the rest of a path, this part reads the same in the URLs of package ids. */
const tagOf = (prefix: string): string => `${basename(dirname(prefix))}/${basename(prefix)}/`;

/** Copies differ only in their folder, so what Scarb printed in one serves them all. */
export const forEveryCopy = (printed: string, copy: Copy): MetadataIn =>
  memoized((prefix) => {
    const text = printed.replaceAll(tagOf(copy.prefix), tagOf(prefix));
    return { text, metadata: parseMetadata(text) };
  });

export async function resolveIn(
  copy: Copy,
  { project, options }: Context,
  root: Table,
): Promise<{ metadata: Metadata; metadataIn: MetadataIn }> {
  writeManifest(copy.prefix, project.manifest.path, forProfile(root, options.profile));
  const finished = await copy.exec(project.scarb.path, metadataArgs(options, project.members));
  if (exitedWith(finished, 0)) {
    const metadataIn = forEveryCopy(finished.stdout, copy);
    return { metadata: metadataIn(copy.prefix).metadata, metadataIn };
  }
  const { failure } = copy.fail(diagnose('sierra', finished));
  throw measureError(
    `Scarb cannot resolve the project: ${failure.cause}`,
    'Get `scarb build` to work, and run again.',
    failure.output,
  );
}
