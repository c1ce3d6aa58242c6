/** The encoding of `call rel`. The felt after it is the distance to the callee. */
const CALL = '0x1104800180018000';
const PRIME = 2n ** 251n + 17n * 2n ** 192n + 1n;

/** The two halves of the core library's `pow` are private, and always entered by the same one. */
const POW = /^(core::num::traits::ops::pow::mul_based::pow)_\w+/;
/** A copy of a function for constant arguments has those after its name. */
const ARGUMENTS = /\{(?!closure@).*/s;

interface Code {
  readonly bytecode: readonly string[];
  /** The length of each function, in the order of `names`. */
  readonly lengths: readonly number[];
  readonly names: readonly string[];
}

function callGraph({ bytecode, lengths, names }: Code): Map<string, Set<string>> {
  const owners = lengths.flatMap((length, index) =>
    Array<string>(length).fill(
      names[index]?.replace(ARGUMENTS, '').replace(POW, '$1') ?? String(index),
    ),
  );
  const graph = new Map<string, Set<string>>();
  for (const [at, felt] of bytecode.entries()) {
    if (felt !== CALL) continue;
    const target = (BigInt(at) + BigInt(bytecode[at + 1] ?? 0)) % PRIME;
    const [caller, callee] = [owners[at], owners[Number(target)]];
    if (caller && callee && caller !== callee)
      graph.set(caller, (graph.get(caller) ?? new Set<string>()).add(callee));
  }
  return graph;
}

/**
 * Whether two or more functions call each other. The compiler puts the gas check of such a cycle
 * into the function that it met first, so the class depends on what it has compiled before.
 * It never inlines them, so the cycle shows in the bytecode at every strategy.
 */
export function hasMutualRecursion(code: Code): boolean {
  const graph = callGraph(code);
  const [open, cleared] = [new Set<string>(), new Set<string>()];
  const leadsBack = (name: string): boolean => {
    if (cleared.has(name)) return false;
    if (open.has(name)) return true;
    open.add(name);
    if ([...(graph.get(name) ?? [])].some(leadsBack)) return true;
    cleared.add(name);
    return false;
  };
  return [...graph.keys()].some(leadsBack);
}
