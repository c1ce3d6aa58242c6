import type { Body, ClassCode } from './class-code.ts';

/** For each source function, a shortest chain of calls that leads to it from an entry point's name. */
export function callChainsOf({ functions, entryPoints }: ClassCode): Map<string, string[]> {
  const emitted = new Map(functions.map(({ name, body }) => [name, body]));
  const chains = new Map<string, string[]>();
  const queue = new Map(entryPoints.map(({ wrapper, name }) => [wrapper, [name]]));

  function visit({ origin, calls, inlined }: Body, callers: readonly string[]): void {
    if (callers.length < (chains.get(origin.name)?.length ?? Infinity))
      chains.set(origin.name, [...callers]);
    // A wrapper stands for its entry point, and a loop for its function.
    const chain =
      origin.kind === 'wrapper' || callers.at(-1) === origin.name
        ? callers
        : [...callers, origin.name];
    for (const callee of calls) if (!queue.has(callee)) queue.set(callee, [...chain]);
    for (const inner of inlined) visit(inner, chain);
  }

  for (const [name, callers] of queue) {
    const body = emitted.get(name);
    if (body) visit(body, callers);
  }
  return chains;
}
