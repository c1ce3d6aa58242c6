import { z } from 'zod';

/** Which gas the variants are ranked by: the tests' total, or the call gas. */
export const basisSchema = z.enum(['tests', 'entryPoints']);
export type Basis = z.infer<typeof basisSchema>;

export interface GasFigures {
  readonly gas: number | null;
  readonly callGas: number | null;
}

export const rankedGas = ({ gas, callGas }: GasFigures, basis: Basis): number | null =>
  basis === 'entryPoints' ? callGas : gas;

/** How a variant's gas and size become one cost. */
export interface Pricing {
  readonly basis: Basis;
  /** How often the ranked gas is paid, for the lifetime cost. */
  readonly calls: number | null;
}
