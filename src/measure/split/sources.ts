import { existsSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { bodiesOf, type ClassCode } from '../../core/explain/class-code.ts';
import { type ContractClass, type Outcome, succeeded } from '../../core/measurement.ts';
import { isInside } from '../../files/paths.ts';
import { exitedWith } from '../../process/run.ts';
import { PRIORITY } from '../../sandbox/copies.ts';
import { type Replacement, replaced } from '../../toolchain/cairo/tokens.ts';
import { diagnose } from '../../toolchain/failure.ts';
import { contractUnits } from '../../toolchain/scarb/metadata.ts';
import { type Contract, openContract, type Refusal } from '../../toolchain/split/contract.ts';
import { openUnit } from '../../toolchain/split/crates.ts';
import {
  formattedWhereEdited,
  withLineEndsOf,
  withUnixLineEnds,
} from '../../toolchain/split/formatting.ts';
import { has } from '../../toolchain/versions.ts';
import { findGeneratedFiles } from '../attributes/generated-files.ts';
import type { Run } from '../run.ts';

/** The new text of each patched file, by its path in the user's tree. */
export type PatchedFiles = ReadonlyMap<string, string>;

/** The snapshot stands in for a copy, so that paths in the metadata lead to files that no job changes. */
const userPathOf = ({ sandbox }: Run, file: string): string =>
  file.slice(sandbox.snapshot.prefix.length);

function readSource(run: Run, patched: PatchedFiles, file: string): string | undefined {
  if (!existsSync(file)) return undefined;
  const isCopied = isInside(run.sandbox.snapshot.prefix, file);
  return (isCopied ? patched.get(userPathOf(run, file)) : undefined) ?? readFileSync(file, 'utf8');
}

/** Reads the source of a built contract, with the patches of earlier contracts. */
export function openSource(
  run: Run,
  built: ContractClass,
  patched: PatchedFiles,
): Contract | Refusal {
  const { project, sandbox } = run;
  const [owner = ''] = built.path.split('::');
  const { metadata } = sandbox.metadataIn(sandbox.snapshot.prefix);
  const [unit] = contractUnits(metadata, [{ name: owner }]);
  const read = (file: string): string | undefined => {
    const text = readSource(run, patched, file);
    return text && withUnixLineEnds(text);
  };
  const root = unit && openUnit(unit, metadata, read);
  if (root)
    return openContract(root, built.path, has('scarb', project.scarb.version, 'forwardImpl'));
  return {
    reason: project.members.some(({ name }) => name === owner)
      ? `its package ${owner} has no [[target.starknet-contract]] that would build a library`
      : `it belongs to ${owner}, which is not a member of the workspace`,
  };
}

/** A patch would not last in a file that is generated. */
export async function generatedRefusal(
  run: Run,
  { functions }: ClassCode,
  { module }: Contract,
): Promise<Refusal | undefined> {
  const file = relative(run.project.root, userPathOf(run, module.file));
  const origins = functions.flatMap(({ body }) => bodiesOf(body)).map(({ origin }) => origin);
  const generated = await findGeneratedFiles(
    run,
    origins.filter((origin) => origin.file === file),
  );
  const evidence = generated.get(file);
  return evidence ? { reason: `${file} is taken to be generated: ${evidence}` } : undefined;
}

const formatted = (run: Run, path: string, text: string): Promise<Outcome<string>> =>
  run.sandbox.copies.run(
    { priority: PRIORITY.contracts, sources: new Map([[path, text]]) },
    async (copy) => {
      const { scarb, folder } = run.project;
      const finished = await copy.exec(scarb.path, ['fmt', relative(folder, path)]);
      if (!exitedWith(finished, 0)) return copy.fail(diagnose('sierra', finished));
      return succeeded(readFileSync(join(copy.prefix, path), 'utf8'));
    },
  );

/** Adds the edits of one contract to the patched files, formatted and with the file's line ends. */
export async function withEdits(
  run: Run,
  patched: PatchedFiles,
  { source, module }: Contract,
  edits: readonly Replacement[],
): Promise<Outcome<{ files: PatchedFiles; text: string }>> {
  const [path, edited] = [userPathOf(run, module.file), replaced(source, edits)];
  const before = await formatted(run, path, source);
  if (!before.ok) return before;
  const after = await formatted(run, path, edited);
  if (!after.ok) return after;
  const neat = formattedWhereEdited({
    original: source,
    edited,
    formattedOriginal: before.value,
    formattedEdited: after.value,
  });
  const text = withLineEndsOf(readSource(run, patched, module.file) ?? '', neat);
  return succeeded({ files: new Map([...patched, [path, text]]), text });
}
