import { isBehind } from './call-graph.ts';
import type { Body, ClassCode, EmittedFunction, EntryPoint } from './class-code.ts';

type Functions = ReadonlyMap<string, EmittedFunction>;

/** The emitted functions and the bodies that an entry point can run, without the bodies that are `skipped`. */
function reachedBy(
  { wrapper }: EntryPoint,
  functions: Functions,
  skipped?: (body: Body) => boolean,
) {
  const [names, bodies] = [new Set([wrapper]), [] as Body[]];
  function visit(body: Body | undefined): void {
    if (!body || skipped?.(body)) return;
    bodies.push(body);
    for (const name of body.calls) names.add(name);
    body.inlined.forEach(visit);
  }
  for (const name of names) visit(functions.get(name)?.body);
  return { emitted: [...names].flatMap((name) => functions.get(name) ?? []), bodies };
}

const functionsOf = ({ functions }: ClassCode): Functions =>
  new Map(functions.map((one) => [one.name, one]));

/** The entry points that can replace the contract's class. */
export function upgradesOf(code: ClassCode): EntryPoint[] {
  const functions = functionsOf(code);
  return code.entryPoints.filter((entry) =>
    reachedBy(entry, functions).emitted.some(({ canUpgrade }) => canUpgrade),
  );
}

/** Maps each entry point that must stay in its class to the reason, a clause that can follow "because". */
export function whyEachStays(code: ClassCode): Map<string, string> {
  const [functions, upgrades] = [functionsOf(code), upgradesOf(code)];
  function whyItStays(entry: EntryPoint): string | undefined {
    if (entry.kind === 'constructor') return 'it is the constructor';
    if (/^__\w+__$/.test(entry.name)) return 'the network limits what an account may do in it';
    // If the library were not declared, nobody could repair the contract.
    if (upgrades.includes(entry)) return 'it can replace the class, itself or by a library call';
    if (reachedBy(entry, functions).emitted.some(({ hasClosure }) => hasClosure))
      return "it uses a closure, which would make the library's hash depend on the project's folder";
    // A moved entry point's values are serialized once more, and only a derived Serde is sure to keep them.
    const { bodies } = reachedBy(entry, functions, ({ origin }) => isBehind(entry, origin));
    const serde = bodies
      .map(({ origin }) => origin)
      .find(
        ({ kind, owner, name }) =>
          kind === 'function' && owner !== 'core' && /::(de)?serialize$/.test(name),
      );
    return serde && `its values would pass through the hand-written ${serde.name} once more`;
  }
  return new Map(
    code.entryPoints.flatMap((entry) => {
      const reason = whyItStays(entry);
      return reason === undefined ? [] : [[entry.name, reason] as const];
    }),
  );
}
