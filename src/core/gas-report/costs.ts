import { apportion } from '../explain/apportion.ts';
import { sum } from '../lists.ts';
import type { GasParts } from './report.ts';
import { ownShare, type TracedCall } from './traced-call.ts';

/** What one version of Starknet charges, in L2 gas. */
export interface Prices {
  readonly syscalls: Readonly<Record<string, number>>;
  readonly calldataFelt: number;
  readonly eventKey: number;
  readonly eventData: number;
  /** A trace counts each round of Keccak as a syscall, and this much more of its price as code. */
  readonly keccakRoundInCode: number;
}

/** What a call pays for. If prices are not known, some of its gas is in none of these. */
export interface Costs {
  readonly pricesKnown: boolean;
  readonly code: number;
  readonly syscalls: ReadonlyMap<string, { readonly count: number; readonly gas: number }>;
  /** The gas of each callee, and that of each event's keys and data. */
  readonly callees: readonly number[];
  readonly events: readonly number[];
}

/** The syscalls that start a callee. */
export const CALLING = ['CallContract', 'LibraryCall', 'Deploy', 'MetaTxV0'];

const NO_PRICES: Prices = {
  syscalls: {},
  calldataFelt: 0,
  eventKey: 0,
  eventData: 0,
  keccakRoundInCode: 0,
};

const totalOf = ({ code, syscalls, callees, events }: Costs): number =>
  code + sum([...syscalls.values()].map(({ gas }) => gas)) + sum(callees) + sum(events);

function costsAt(call: TracedCall, prices: Prices): Costs {
  const own = (name: string, figure: 'count' | 'felts'): number =>
    ownShare(call, ({ syscalls }) => syscalls[name]?.[figure] ?? 0);
  const keccakInCode = own('Keccak', 'count') * prices.keccakRoundInCode;
  const gasOf = (name: string): number =>
    own(name, 'count') * (prices.syscalls[name] ?? 0) +
    own(name, 'felts') * prices.calldataFelt +
    (name === 'Keccak' ? keccakInCode : 0);
  const made = Object.keys(call.syscalls).filter((name) => own(name, 'count') > 0);
  return {
    pricesKnown: prices !== NO_PRICES,
    code: ownShare(call, ({ codeGas }) => codeGas) - keccakInCode,
    syscalls: new Map(
      made.sort().map((name) => [name, { count: own(name, 'count'), gas: gasOf(name) }]),
    ),
    callees: call.callees.map((callee) => callee.gas ?? totalOf(costsAt(callee, prices))),
    events: call.events.map(({ keys, data }) => keys * prices.eventKey + data * prices.eventData),
  };
}

/** A list of prices is used only if it gives snforge's own figure for the call, to the last digit. */
export function costsOf(call: TracedCall, gas: number, priceLists: readonly Prices[]): Costs {
  const exact = priceLists
    .map((prices) => costsAt(call, prices))
    .find((costs) => totalOf(costs) === gas && costs.code >= 0);
  if (exact) return exact;
  const costs = costsAt(call, NO_PRICES);
  // Gas that is counted from Cairo steps is rounded up, so callees can add up to more than their caller.
  const ofCallees = Math.min(sum(costs.callees), gas - costs.code);
  return { ...costs, callees: apportion(ofCallees, costs.callees) };
}

export function partsOf({ code, syscalls, callees, events }: Costs, gas: number): GasParts {
  const gasOf = (name: string): number => syscalls.get(name)?.gas ?? 0;
  const known = {
    code,
    storageReads: gasOf('StorageRead'),
    storageWrites: gasOf('StorageWrite'),
    calls: sum(CALLING.map(gasOf)) + sum(callees),
    events: gasOf('EmitEvent') + sum(events),
  };
  return { ...known, other: gas - sum(Object.values(known)) };
}
