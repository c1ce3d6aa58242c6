// A library's class hash changes with its code and with the strategy. So before a split project is
// built or tested, one ordinary build finds the hashes, and they are written into the copy.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { usageError } from '../../core/errors.ts';
import { unique } from '../../core/lists.ts';
import { type ContractClass, type Outcome, succeeded } from '../../core/measurement.ts';
import { lastSegment } from '../../core/names.ts';
import { canonicalJson } from '../../core/text.ts';
import { type Variant, withTexts } from '../../core/variant.ts';
import { remove } from '../../files/temp.ts';
import type { Order } from '../../sandbox/copies.ts';
import type { Sandbox } from '../../sandbox/sandbox.ts';
import { classHashOf } from '../../toolchain/scarb/class-hash.ts';
import { CLOSURE } from '../../toolchain/scarb/closures.ts';
import type { Project } from '../../toolchain/scarb/project.ts';
import { hashLiteral, holds, withHashes } from '../../toolchain/split/hash-constants.ts';
import type { ScarbBuild } from '../build/scarb-build.ts';
import type { Store } from '../cache.ts';
import { constantFinder, type FindConstants, type PlacedConstant } from './hash-constants.ts';

const librariesSchema = z.array(
  z.object({
    /** The module paths of the library and of its contract. */
    path: z.string(),
    contract: z.string(),
    /** The file of the constant, from the workspace root. */
    file: z.string(),
    constant: z.string(),
    hash: z.string(),
    /** The variant's source holds another hash. */
    isStale: z.boolean(),
    /** Then the real hash depends on the project's folder, and is not `hash`. */
    hasClosure: z.boolean(),
  }),
);
export type BuiltLibrary = z.infer<typeof librariesSchema>[number];

/** A variant whose constants hold the right hashes, and its libraries. */
export interface Refreshed {
  readonly variant: Variant;
  readonly libraries: readonly BuiltLibrary[];
}

type VariantOrder = Order & { readonly variant: Variant };

export interface LibraryHashes {
  readonly constantsAt: FindConstants;
  /** For a project that is not split, this builds nothing, and gives the variant as it is. */
  readonly refresh: (order: VariantOrder) => Promise<Outcome<Refreshed>>;
}

interface HashParts {
  readonly project: Project;
  readonly sandbox: Sandbox;
}

/** The classes of a constant's library and contract. Undefined if a `#[cfg]` leaves the contract out. */
function classesOf(constant: PlacedConstant, classes: readonly ContractClass[]) {
  const named = (name: string) =>
    classes.filter(
      ({ path }) => path.startsWith(`${constant.member.name}::`) && lastSegment(path) === name,
    );
  const [[library], contracts] = [named(constant.library), named(constant.contract)];
  if (contracts.length === 0) return undefined;
  if (!library) {
    throw usageError(
      `${constant.name} in ${constant.file} is the class hash of ${constant.library}, and the project builds no such contract.`,
      "Put the library's name into the comment above that constant.",
    );
  }
  const beside = library.path.slice(0, -constant.library.length) + constant.contract;
  const contract = contracts.find(({ path }) => path === beside) ?? contracts[0];
  return contract && { library, contract };
}

/** Builds the members that have these constants, and takes the hash of each library. */
export async function buildLibraries(
  { project, sandbox }: HashParts,
  scarbBuild: ScarbBuild,
  order: VariantOrder,
  constants: readonly PlacedConstant[],
): Promise<Outcome<BuiltLibrary[]>> {
  const owners = unique(constants.map(({ member }) => member));
  const builders = project.members.filter(({ contractTargets }) => contractTargets.length > 0);
  const members = owners.every((one) => builders.includes(one)) ? owners : builders;
  const into = sandbox.newFolder('libraries');
  const request = {
    task: 'library hashes',
    members,
    contracts: undefined,
    ordinary: true,
  } as const;
  const built = await scarbBuild({ ...order, ...request, into });
  const libraries: BuiltLibrary[] = [];
  for (const constant of constants) {
    const found = built.ok ? classesOf(constant, built.value.classes) : undefined;
    if (!found) continue;
    const sierra = join(into, found.library.sierra);
    const hash = hashLiteral(await classHashOf(sierra));
    libraries.push({
      path: found.library.path,
      contract: found.contract.path,
      file: constant.file,
      constant: constant.name,
      hash,
      isStale: !holds(constant, hash),
      hasClosure: readFileSync(sierra).includes(CLOSURE),
    });
  }
  remove(into);
  return built.ok ? succeeded(libraries) : built;
}

function withRightHashes(
  variant: Variant,
  constants: readonly PlacedConstant[],
  libraries: readonly BuiltLibrary[],
): Variant {
  const stale = libraries.filter(({ isStale }) => isStale);
  const texts = constants.flatMap(({ file, source }) => {
    const own = stale.filter((library) => library.file === file);
    const hashes = Object.fromEntries(own.map(({ path, hash }) => [lastSegment(path), hash]));
    return own.length > 0 ? [[file, withHashes(source, hashes)] as const] : [];
  });
  return texts.length > 0 ? withTexts(variant, Object.fromEntries(texts)) : variant;
}

export function openLibraryHashes(
  parts: HashParts,
  scarbBuild: ScarbBuild,
  store: Store,
): LibraryHashes {
  const constantsAt = constantFinder(parts.project, parts.sandbox.snapshot);
  /** A variant's contract build and test build ask at the same time. */
  const underWay = new Map<string, Promise<Outcome<BuiltLibrary[]>>>();

  async function librariesAt({ variant, priority, timeLimit }: VariantOrder) {
    const key = ['libraries', variant];
    const stored = store.get(key, librariesSchema);
    if (stored) return succeeded(stored);
    const order = { variant, priority, timeLimit };
    const built = await buildLibraries(parts, scarbBuild, order, constantsAt(variant));
    if (built.ok) store.set(key, built.value);
    return built;
  }

  async function refresh(order: VariantOrder): Promise<Outcome<Refreshed>> {
    const { variant, timeLimit } = order;
    const constants = constantsAt(variant);
    if (constants.length === 0) return succeeded({ variant, libraries: [] });
    const key = canonicalJson([variant, timeLimit ?? null]);
    const building = underWay.get(key) ?? librariesAt(order);
    underWay.set(key, building);
    const built = await building;
    if (!built.ok) return built;
    return succeeded({
      variant: withRightHashes(variant, constants, built.value),
      libraries: built.value,
    });
  }
  return { constantsAt, refresh };
}

/** Makes each build hold the right hashes, and marks the libraries among its classes. */
export const withLibraryHashes =
  (scarbBuild: ScarbBuild, { refresh }: LibraryHashes): ScarbBuild =>
  async (order) => {
    const refreshed = await refresh(order);
    if (!refreshed.ok) return { ...refreshed, shortcuts: [] };
    const { variant, libraries } = refreshed.value;
    const built = await scarbBuild({ ...order, variant });
    if (!built.ok) return built;
    const classes = built.value.classes.map((one) => {
      const library = libraries.find(({ path }) => path === one.path);
      return library
        ? { ...one, library: { contract: library.contract, isStale: library.isStale } }
        : one;
    });
    return { ...built, value: { ...built.value, classes } };
  };
