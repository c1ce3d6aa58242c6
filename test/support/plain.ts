import { readFileSync } from 'node:fs';
import { join } from 'node:path';

/** Figures of the example from plain Scarb and snforge runs, and from `snforge optimize-inlining`. */
export const plain = JSON.parse(
  readFileSync(join(import.meta.dirname, '../recording/plain.json'), 'utf8'),
);

export const fourFigures = (contracts) =>
  contracts.map(({ path, sierraFelts, casmFelts, sierraBytes, casmBytes }) => ({
    path,
    sierraFelts,
    casmFelts,
    sierraBytes,
    casmBytes,
  }));

export const figuresOf = ({ contracts, tests }) => ({ contracts: fourFigures(contracts), tests });
