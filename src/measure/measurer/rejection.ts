import { machineError } from '../../core/errors.ts';
import { type Breach, describeBreach } from '../../core/limits.ts';
import type { Failure, LeftOut } from '../../core/measurement.ts';
import { listed } from '../../core/text.ts';
import { describeVariant, type Variant } from '../../core/variant.ts';

const MOST_TESTS_NAMED = 4;

interface FailedJob {
  readonly failure: Failure;
  /** Set if the job was for this member's tests that the search does not count. */
  readonly member?: string | undefined;
}

/** The proof has shown that the variant must not be written. */
export type Fault =
  | ({ readonly kind: 'failed' } & FailedJob)
  | { readonly kind: 'broken tests'; readonly tests: readonly LeftOut[] }
  | { readonly kind: 'over a cap'; readonly breach: Breach };

/** Why a variant is not proved: it has a fault, or the machine kept the proof from finding out. */
export type Rejection =
  | Fault
  | ({ readonly kind: 'unfinished' } & FailedJob)
  | { readonly kind: 'lost nodes'; readonly tests: readonly string[] };

/**
 * Gives the variant's fault. A proof that did not finish says nothing about the variant, so that ends
 * the run, with an error that starts with `outcome`, as in "Nothing was written".
 */
export function requireFault(rejection: Rejection, variant: Variant, outcome: string): Fault {
  if (rejection.kind === 'lost nodes') {
    throw machineError(
      `${outcome}: the node of ${listed(rejection.tests, MOST_TESTS_NAMED)} did not answer.`,
      'Run again, or leave those tests out with --skip.',
    );
  }
  if (rejection.kind !== 'unfinished') return rejection;
  const { member, failure } = rejection;
  const job = member ? `the tests of ${member}` : `the proof at ${describeVariant(variant)}`;
  throw machineError(
    `${outcome}: ${job} did not finish: ${failure.cause}.`,
    'Run again.',
    failure.output,
  );
}

/** As in "the tests stage fails: ...", with no full stop. */
export function describeFault(fault: Fault): string {
  switch (fault.kind) {
    case 'failed': {
      const { stage, cause } = fault.failure;
      return `${fault.member ? `the tests of ${fault.member} fail` : `the ${stage} stage fails`}: ${cause}`;
    }
    case 'broken tests': {
      const names = fault.tests.map(({ name }) => name);
      return `${listed(names, MOST_TESTS_NAMED)} would fail`;
    }
    case 'over a cap':
      return describeBreach(fault.breach);
  }
}
