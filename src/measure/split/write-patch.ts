import { readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { groupBy, uniqueBy } from '../../core/lists.ts';
import { type Outcome, succeeded } from '../../core/measurement.ts';
import { lastSegment } from '../../core/names.ts';
import { atStrategy, type Variant, withTexts } from '../../core/variant.ts';
import { exitedWith } from '../../process/run.ts';
import { PRIORITY } from '../../sandbox/copies.ts';
import { replaced } from '../../toolchain/cairo/tokens.ts';
import { diagnose } from '../../toolchain/failure.ts';
import { withExternalContracts } from '../../toolchain/manifest/external-contracts.ts';
import { membersOf } from '../../toolchain/scarb/metadata.ts';
import { declaringEdits, testFunctionsOf } from '../../toolchain/split/declare-in-tests.ts';
import {
  formattedWhereEdited,
  withLineEndsOf,
  withUnixLineEnds,
} from '../../toolchain/split/formatting.ts';
import type { SplitLayout } from '../../toolchain/split/layout.ts';
import { writeSplit } from '../../toolchain/split/write-split.ts';
import type { Run } from '../run.ts';
import { fileOf, readSource } from './sources.ts';

type Texts = Record<string, string>;

function formatted(run: Run, file: string, text: string): Promise<Outcome<string>> {
  const { scarb, folder, root } = run.project;
  const variant = withTexts(atStrategy(run.profileSettings.current), { [file]: text });
  return run.sandbox.copies.run({ priority: PRIORITY.contracts, variant }, async (copy) => {
    const finished = await copy.exec(scarb.path, ['fmt', relative(folder, join(root, file))]);
    if (!exitedWith(finished, 0)) return copy.fail(diagnose('sierra', finished));
    return succeeded(readFileSync(join(copy.prefix, root, file), 'utf8'));
  });
}

/** The contract's file with the split, formatted where it is edited. */
async function contractText(
  run: Run,
  variant: Variant,
  layout: SplitLayout,
): Promise<Outcome<Texts>> {
  const { source, module } = layout.contract;
  const [file, edited] = [fileOf(run, module.file), replaced(source, writeSplit(layout))];
  const [before, after] = await Promise.all([
    formatted(run, file, source),
    formatted(run, file, edited),
  ]);
  if (!before.ok) return before;
  if (!after.ok) return after;
  const neat = formattedWhereEdited({
    original: source,
    edited,
    formattedOriginal: before.value,
    formattedEdited: after.value,
  });
  return succeeded({ [file]: withLineEndsOf(readSource(run, variant, module.file) ?? '', neat) });
}

/** The test files of every member that uses snforge, made to declare the libraries. */
function testTexts(run: Run, variant: Variant, { contract, libraries }: SplitLayout): Texts {
  const { project, sandbox } = run;
  const original = (file: string): string => readSource(run, variant, file) ?? '';
  const read = (file: string): string => withUnixLineEnds(original(file));
  const functions = membersOf(sandbox.metadataIn(sandbox.snapshot.prefix).metadata)
    .filter(({ name }) =>
      project.members.some((one) => one.name === name && one.runner === 'snforge'),
    )
    .flatMap(({ targets }) => targets)
    .flatMap(({ source_path: root, params }) =>
      testFunctionsOf(root, params['test-type'] === 'integration', read),
    );
  const [path, names] = [contract.module.path.join('::'), libraries.map(({ name }) => name)];
  const distinct = uniqueBy(functions, ({ file, item }) => `${file} ${item.start}`);
  return Object.fromEntries(
    [...groupBy(distinct, ({ file }) => file)].flatMap(([file, some]) => {
      const source = read(file);
      const edits = some.flatMap((one) => declaringEdits(one, source, path, names));
      if (edits.length === 0) return [];
      return [[fileOf(run, file), withLineEndsOf(original(file), replaced(source, edits))]];
    }),
  );
}

/** The manifests that list the contract in `build-external-contracts`, with its libraries listed too. */
function manifestTexts(
  { project }: Run,
  { texts = {} }: Variant,
  { contract, libraries }: SplitLayout,
  classPaths: readonly string[],
): Texts {
  const { path, crate } = contract.module;
  // An entry may name the contract through a `pub use`.
  const isContract = (entry: string): boolean =>
    entry === path.join('::') ||
    (entry.startsWith(`${crate.name}::`) &&
      lastSegment(entry) === contract.name &&
      !classPaths.includes(entry));
  const paths = libraries.map(({ name }) => path.with(-1, name).join('::'));
  return Object.fromEntries(
    project.members.flatMap(({ manifest }) => {
      const file = relative(project.root, manifest.path);
      const before = texts[file] ?? manifest.bytes.toString();
      const after = withExternalContracts(before, isContract, paths);
      return after === before ? [] : [[file, after]];
    }),
  );
}

/** Adds one contract's split to a variant. The hashes in it are still zero. */
export async function withSplit(
  run: Run,
  variant: Variant,
  layout: SplitLayout,
  classPaths: readonly string[],
): Promise<Outcome<Variant>> {
  const ofContract = await contractText(run, variant, layout);
  if (!ofContract.ok) return ofContract;
  // The contract's file can hold tests too.
  const split = withTexts(variant, ofContract.value);
  return succeeded(
    withTexts(split, {
      ...testTexts(run, split, layout),
      ...manifestTexts(run, split, layout, classPaths),
    }),
  );
}
