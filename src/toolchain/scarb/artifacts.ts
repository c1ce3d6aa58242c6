import { existsSync, readdirSync, renameSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { z } from 'zod';
import { measureError } from '../../core/errors.ts';
import { among } from '../../core/lists.ts';
import { parseLargeJson } from '../../files/large-json.ts';
import { LONGEST_TEXT, readBytes } from '../../files/read.ts';
import type { Member } from './project.ts';

const LISTING = '.starknet_artifacts.json';

/** One contract in a build's folder. Two contracts can share a name, so `path` is the key. */
export interface Artifact {
  readonly path: string;
  readonly sierra: string;
  readonly casm: string | null;
}

const listingSchema = z.object({
  contracts: z.array(
    z.object({
      module_path: z.string(),
      artifacts: z.object({ sierra: z.string(), casm: z.string().nullable() }),
    }),
  ),
});

const wholeListingSchema = z.looseObject({
  contracts: z.array(z.looseObject({ module_path: z.string() })),
});

const readArtifact = (file: string): Promise<Buffer> =>
  readBytes(file, 'build artifact', LONGEST_TEXT);

export const readArtifactText = async (file: string): Promise<string> =>
  (await readArtifact(file)).toString();

function parsed<T>(read: () => unknown, schema: z.ZodType<T>, name: string): T {
  try {
    return schema.parse(read());
  } catch {
    throw measureError(
      `Cannot read the build artifact ${name}.`,
      'Check that the disk has free space, and use a Scarb version that scarb-tune supports: `scarb-tune setup` installs one.',
    );
  }
}

export const parseArtifact = <T>(text: string, schema: z.ZodType<T>, name: string): T =>
  parsed(() => JSON.parse(text), schema, name);

/** A class's debug info can be 1 KB for each felt, so the debug info of statements is left unparsed. */
export async function readSierraClass<T>(file: string, schema: z.ZodType<T>): Promise<T> {
  const bytes = await readArtifact(file);
  return parsed(
    () => parseLargeJson(bytes, ['statements_functions', 'statements_code_locations']),
    schema,
    basename(file),
  );
}

async function readListing(folder: string, name: string): Promise<Artifact[]> {
  const { contracts } = parseArtifact(
    await readArtifactText(join(folder, name)),
    listingSchema,
    name,
  );
  return contracts.map(({ module_path, artifacts }) => ({ path: module_path, ...artifacts }));
}

/** Every class of these members' contract targets. Several targets can build one contract. */
export async function deployableArtifacts(
  folder: string,
  members: readonly Pick<Member, 'name' | 'contractTargets'>[],
): Promise<(Artifact & { member: string; target: string })[]> {
  const all = [];
  for (const { name: member, contractTargets } of members) {
    for (const target of contractTargets) {
      const listed = await readListing(folder, target + LISTING);
      all.push(...listed.map((artifact) => ({ ...artifact, member, target })));
    }
  }
  return all;
}

/** The files of a build, without the folders of its caches. */
export const artifactFiles = (folder: string): string[] =>
  existsSync(folder)
    ? readdirSync(folder, { withFileTypes: true })
        .filter((entry) => entry.isFile())
        .map(({ name }) => name)
        .sort()
    : [];

const testListings = (folder: string): string[] =>
  artifactFiles(folder).filter((name) => name.endsWith(`.test${LISTING}`));

/** The classes of a test build. One contract may be in several of its targets. */
export async function testArtifacts(folder: string): Promise<Artifact[]> {
  return (await Promise.all(testListings(folder).map((name) => readListing(folder, name)))).flat();
}

/** Writes a copy of each listing of a test build, with only these contracts. Maps each listing to its copy. */
export async function narrowListings(
  folder: string,
  kept: readonly Artifact[],
  suffix: string,
): Promise<Map<string, string>> {
  const isKept = among(kept.map(({ path }) => path));
  const copies = new Map<string, string>();
  for (const name of testListings(folder)) {
    const text = await readArtifactText(join(folder, name));
    const listing = parseArtifact(text, wholeListingSchema, name);
    const contracts = listing.contracts.filter(({ module_path }) => isKept(module_path));
    const copy = join(folder, `${name}.${suffix}`);
    writeFileSync(copy, JSON.stringify({ ...listing, contracts }));
    copies.set(name, copy);
  }
  return copies;
}

/** Takes a finished build out of its copy. */
export function moveArtifacts(from: string, to: string): void {
  for (const file of artifactFiles(from)) renameSync(join(from, file), join(to, file));
}
