import { type Call, entryPointPath } from '../../core/calls/calls.ts';
import { uniqueBy } from '../../core/lists.ts';
import { lastSegment } from '../../core/names.ts';
import { readEntryPointKinds } from '../../toolchain/scarb/abi.ts';
import type { Artifact } from '../../toolchain/scarb/artifacts.ts';
import type { PassedTest } from '../../toolchain/snforge/output.ts';
import { type CompiledTest, PROGRAM } from '../../toolchain/snforge/test-program.ts';
import type { PrintedCall } from '../../toolchain/snforge/trace.ts';
import type { TestBuild } from './build.ts';

/** A `ByteArray` holds its text in words of this many characters. */
const WORD = /.{1,31}/g;

/** Whether a test holds a string that `declare` would take for this contract, such as `v2::Staker`. */
function declaresByPath(test: CompiledTest, { path }: Artifact): boolean {
  const segments = path.split('::');
  const endings = segments.slice(0, -1).map((_, index) => segments.slice(index).join('::'));
  return endings
    .flatMap((ending) => [ending, `::${ending}`])
    .some((text) => text.match(WORD)?.every((word) => test.strings().has(word)));
}

/** Keeps the contracts that pass, unless none does. */
function preferring(contracts: Artifact[], passes: (one: Artifact) => boolean): Artifact[] {
  const some = contracts.filter(passes);
  return some.length > 0 ? some : contracts;
}

/**
 * Gives the function that finds which contracts a test called. snforge gives only a contract's name.
 * If several have it, the one that has the entry point is taken, then the one that the test declares
 * by its path, and then the one of the test's own target.
 */
export function calleeFinder() {
  /** By path, since no variant changes an ABI. */
  const abis = new Map<string, ReturnType<typeof readEntryPointKinds>>();
  function abiOf({ files }: TestBuild, { path, sierra }: Artifact) {
    const abi = abis.get(path) ?? readEntryPointKinds(files.get(sierra) ?? sierra);
    abis.set(path, abi);
    return abi;
  }

  function narrow(build: TestBuild, testName: string, contracts: Artifact[]): Artifact[] {
    const list = build.lists.find(({ tests }) => tests.some(({ name }) => name === testName));
    const test = list?.tests.find(({ name }) => name === testName);
    if (!list || !test) return contracts;
    const [target] = list.file.slice(0, -PROGRAM.length).split('.');
    const declared = preferring(contracts, (one) => declaresByPath(test, one));
    if (declared.length < contracts.length || contracts.every((one) => declaresByPath(test, one)))
      return declared;
    return preferring(contracts, ({ sierra }) => sierra.startsWith(`${target ?? ''}_`));
  }

  async function calleeOf(build: TestBuild, test: string, { contract, entryPoint }: PrintedCall) {
    const having: Artifact[] = [];
    for (const one of build.contracts.filter(({ path }) => lastSegment(path) === contract))
      if ((await abiOf(build, one)).has(entryPoint)) having.push(one);
    const isShared = having.some(({ path }) => path !== having[0]?.path);
    const [first, ...more] = uniqueBy(
      isShared ? narrow(build, test, having) : having,
      ({ path }) => path,
    );
    const kind = first && (await abiOf(build, first)).get(entryPoint);
    return { contract: first && more.length === 0 ? first.path : contract, kind };
  }

  /** Calls of contracts that the build does not have are left out, such as those of a fork. */
  return async (build: TestBuild, { name: test, printedCalls }: PassedTest): Promise<Call[]> => {
    const callees = new Map<string, Awaited<ReturnType<typeof calleeOf>>>();
    const found: Call[] = [];
    let stack: string[] = [];
    for (const printed of printedCalls) {
      const { entryPoint, depth, outcome, calls, min, mean, max } = printed;
      const { contract, kind } =
        callees.get(entryPointPath(printed)) ?? (await calleeOf(build, test, printed));
      callees.set(entryPointPath(printed), { contract, kind });
      const callers = stack.slice(0, depth);
      stack = [...callers, contract];
      if (kind)
        found.push({ test, contract, entryPoint, kind, callers, outcome, calls, min, mean, max });
    }
    return found;
  };
}
