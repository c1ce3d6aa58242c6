import { basename, dirname } from 'node:path';
import { memoized } from '../core/lists.ts';
import { type Outcome, succeeded } from '../core/measurement.ts';
import { exitedWith } from '../process/run.ts';
import { diagnose } from '../toolchain/failure.ts';
import { type Metadata, parseMetadata } from '../toolchain/scarb/metadata.ts';
import type { Copy } from './copies.ts';

/** What `scarb metadata` would print in the copy of this prefix. */
export type MetadataIn = (prefix: string) => { readonly text: string; readonly metadata: Metadata };

export interface Resolved {
  readonly metadata: Metadata;
  readonly metadataIn: MetadataIn;
}

/** Unlike the rest of a path, this part reads the same in the URLs of package ids. */
const tagOf = (prefix: string): string => `${basename(dirname(prefix))}/${basename(prefix)}/`;

/** Runs `scarb metadata`. Copies differ only in their folder, so what one printed serves them all. */
export async function resolveIn(
  copy: Copy,
  scarb: string,
  args: readonly string[],
): Promise<Outcome<Resolved>> {
  const finished = await copy.exec(scarb, args);
  if (!exitedWith(finished, 0)) return copy.fail(diagnose('sierra', finished));
  const metadataIn: MetadataIn = memoized((prefix) => {
    const text = finished.data.replaceAll(tagOf(copy.prefix), tagOf(prefix));
    return { text, metadata: parseMetadata(text) };
  });
  return succeeded({ metadata: metadataIn(copy.prefix).metadata, metadataIn });
}
