import { contractPathOf } from '../classes.ts';
import type { Breach, Limits } from '../limits.ts';
import type { ContractSize } from '../measurement.ts';
import { lastSegment } from '../names.ts';
import type { Calls } from './calls.ts';

/** The network stops an account's validation at this much L2 gas. */
export const NETWORK_VALIDATE_GAS = 100_000_000;

const VALIDATIONS = ['__validate__', '__validate_declare__', '__validate_deploy__'];

/** The deployable contracts whose costliest validation in the tests is over the cap. Headroom is for sizes only. */
export function validationBreaches(
  called: readonly Calls[],
  contracts: readonly ContractSize[],
  { validateGas: limit }: Limits,
): Breach[] {
  const validations = called.filter(({ entryPoint }) => VALIDATIONS.includes(entryPoint));
  return contracts.flatMap(({ path: contract, testOnly, exempt }) => {
    const path = contractPathOf(contract);
    const own = validations.filter((calls) => [path, lastSegment(path)].includes(calls.contract));
    const value = Math.max(0, ...own.map(({ max }) => max));
    if (!limit || testOnly || exempt || value <= limit) return [];
    return { contract, figure: 'validateGas', value, limit, excess: value - limit };
  });
}
