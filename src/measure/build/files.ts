import { join } from 'node:path';
import type { ContractClass } from '../../core/measurement.ts';
import { artifactFiles } from '../../toolchain/scarb/artifacts.ts';

/** Maps the name of a file in `target/<profile>` to the file to put there. */
export type Files = ReadonlyMap<string, string>;

/** What `scarb build` leaves in `target/<profile>`, and the classes in those files. */
export interface Deployable {
  readonly files: Files;
  readonly classes: readonly ContractClass[];
  /** The shortcuts that the files were built with. */
  readonly shortcuts: readonly string[];
}

export const filesInFolder = (folder: string): Files =>
  new Map(artifactFiles(folder).map((file) => [file, join(folder, file)]));

export function fileNamed(files: Files, name: string): string {
  const path = files.get(name);
  if (path === undefined) throw new Error(`The build has no file ${name}`);
  return path;
}
