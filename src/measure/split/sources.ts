import { existsSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { bodiesOf, type ClassCode } from '../../core/explain/class-code.ts';
import { whyEachStays } from '../../core/explain/staying.ts';
import { memoized } from '../../core/lists.ts';
import type { ContractClass } from '../../core/measurement.ts';
import type { Variant } from '../../core/variant.ts';
import { contractUnits } from '../../toolchain/scarb/metadata.ts';
import {
  type Contract,
  isRefusal,
  openContract,
  type Refusal,
} from '../../toolchain/split/contract.ts';
import { openUnit } from '../../toolchain/split/crates.ts';
import { sourceRefusal } from '../../toolchain/split/entry-points.ts';
import { withUnixLineEnds } from '../../toolchain/split/formatting.ts';
import { findGeneratedFiles } from '../attributes/generated-files.ts';
import type { Run } from '../run.ts';

// The snapshot stands in for a copy, so that paths in the metadata lead to files that no job changes.

/** The path from the workspace root of a file in the snapshot. */
export const fileOf = ({ project, sandbox }: Run, inSnapshot: string): string =>
  relative(join(sandbox.snapshot.prefix, project.root), inSnapshot);

/** The text of a file of the snapshot at a variant, with the file's own line ends. */
export function readSource(run: Run, { texts }: Variant, inSnapshot: string): string | undefined {
  if (!existsSync(inSnapshot)) return undefined;
  return texts?.[fileOf(run, inSnapshot)] ?? readFileSync(inSnapshot, 'utf8');
}

function openSource(run: Run, built: ContractClass, variant: Variant): Contract | Refusal {
  const { project, sandbox } = run;
  const [owner = ''] = built.path.split('::');
  const { metadata } = sandbox.metadataIn(sandbox.snapshot.prefix);
  const [unit] = contractUnits(metadata, [{ name: built.member }]);
  const read = (file: string): string | undefined => {
    const text = readSource(run, variant, file);
    return text && withUnixLineEnds(text);
  };
  const isMember = project.members.some(({ name }) => name === owner);
  const root = isMember && unit && openUnit(unit, owner, metadata, read);
  return root
    ? openContract(root, built.path)
    : { reason: `it belongs to ${owner}, which is not a member of the workspace` };
}

/** A patch would not last in a file that is generated. */
async function generatedRefusal(
  run: Run,
  { functions }: ClassCode,
  { module }: Contract,
): Promise<Refusal | undefined> {
  const file = fileOf(run, module.file);
  const origins = functions.flatMap(({ body }) => bodiesOf(body)).map(({ origin }) => origin);
  const generated = await findGeneratedFiles(
    run,
    origins.filter((origin) => origin.file === file),
  );
  const evidence = generated.get(file);
  return evidence ? { reason: `${file} is taken to be generated: ${evidence}` } : undefined;
}

/** A contract that `--split` can edit. */
export interface Splittable {
  readonly contract: Contract;
  /** Undefined for an entry point that can move. */
  readonly whyItStays: (entryPoint: string) => string | undefined;
}

/** Reads the source of a built contract at a variant, which has the splits of earlier contracts. */
export async function openSplittable(
  run: Run,
  { built, code }: { built: ContractClass; code: ClassCode },
  variant: Variant,
): Promise<Splittable | Refusal> {
  if (built.library) return { reason: `it is itself a library of ${built.library.contract}` };
  const contract = openSource(run, built, variant);
  if (isRefusal(contract)) return contract;
  const staying = whyEachStays(code);
  const whyItStays = memoized(
    (name: string) => staying.get(name) ?? sourceRefusal(name, contract)?.reason,
  );
  return (await generatedRefusal(run, code, contract)) ?? { contract, whyItStays };
}
