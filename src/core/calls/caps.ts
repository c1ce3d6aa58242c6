import { budgetOn } from '../budgets.ts';
import { nameOf } from '../classes.ts';
import type { Breach, Cap, Limits } from '../limits.ts';
import { uniqueBy } from '../lists.ts';
import type { ContractClass } from '../measurement.ts';
import { byPlace, type Call, entryPointPath, mayBe, mergeCalls } from './calls.ts';

/** The network stops an account's validation, and its constructor, at this much L2 gas. */
export const NETWORK_VALIDATE_GAS = 100_000_000;
export const NETWORK_L1_HANDLER_GAS = 100_000_000;
export const NETWORK_EXECUTE_GAS = 1_110_000_000;

const VALIDATIONS = ['__validate__', '__validate_declare__', '__validate_deploy__'];

function capOn({ entryPoint, kind }: Call, { isAccount }: ContractClass): Cap {
  if (VALIDATIONS.includes(entryPoint)) return 'validateGas';
  if (kind === 'l1Handler') return 'l1HandlerGas';
  return kind === 'constructor' && isAccount ? 'constructorGas' : 'executeGas';
}

/** Gives the gas that a call had in `before`: that of the same call, or else of its entry point's dearest. */
function gasIn(before: readonly Call[]): (place: string, call: Call) => number | undefined {
  const samePlace = byPlace(before);
  const dearest = new Map(
    mergeCalls(before, entryPointPath).map((call) => [entryPointPath(call), call]),
  );
  return (place, call) => (samePlace.get(place) ?? dearest.get(entryPointPath(call)))?.max;
}

/**
 * For each class and cap, the dearest call that the network would stop. A validation always counts.
 * Another call counts only if it was within its cap `before`, since a stress test may well be over.
 */
export function capBreaches(
  calls: { readonly before: readonly Call[]; readonly after: readonly Call[] },
  classes: readonly ContractClass[],
  { limits, exempt }: { readonly limits: Limits; readonly exempt: readonly string[] },
): Breach[] {
  const gasBefore = gasIn(calls.before);
  const after = [...byPlace(calls.after)].filter(([, { outcome }]) => outcome !== 'reverted');
  const breaches = classes
    .filter((built) => !exempt.includes(nameOf(built)))
    .flatMap((built) =>
      after.flatMap(([place, call]): Breach[] => {
        const { contract, entryPoint, max: value } = call;
        const figure = capOn(call, built);
        const limit = limits[figure === 'constructorGas' ? 'validateGas' : figure];
        if (!limit || value <= limit || !mayBe(contract, built.path)) return [];
        if (figure !== 'validateGas' && (gasBefore(place, call) ?? Infinity) > limit) return [];
        return [
          { contract: nameOf(built), figure, entryPoint, value, limit, excess: value - limit },
        ];
      }),
    );
  return uniqueBy(
    breaches.sort((a, b) => b.value - a.value),
    ({ contract, figure }) => `${contract} ${figure}`,
  );
}

/** The entry points whose dearest call is over their budget. */
export function budgetBreaches(
  calls: readonly Call[],
  { limits, exempt }: { readonly limits: Limits; readonly exempt: readonly string[] },
): Breach[] {
  const dearest = mergeCalls(
    calls.filter(({ outcome }) => outcome !== 'reverted'),
    entryPointPath,
  );
  return dearest.flatMap((call): Breach[] => {
    const { contract, entryPoint, max: value } = call;
    const limit = budgetOn(entryPointPath(call), 'gas', limits.budgets);
    if (limit === undefined || value <= limit || exempt.includes(contract)) return [];
    return [
      {
        contract,
        figure: 'callGas',
        entryPoint,
        budget: true,
        value,
        limit,
        excess: value - limit,
      },
    ];
  });
}
