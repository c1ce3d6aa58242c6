import type { Resources } from '../../core/calls/resources.ts';
import type { Spent } from '../../core/gate/causes.ts';
import { has } from '../versions.ts';

// snforge adds up a test's L2 gas from execution, events and new storage slots, at the prices of the
// Starknet version that it was built with.

const EVENT_DATA_GAS = 5_120;
const EVENT_KEY_GAS = 2 * EVENT_DATA_GAS;
const STORAGE_SLOT_GAS = 402_000;

/** snforge does not count new storage slots, but they are all that is left after execution and events. */
function storageOf(rest: number, version: string): Spent {
  if (!has('snforge', version, 'storageSlotGas')) return rest === 0 ? { storageSlotGas: 0 } : {};
  const storageSlots = rest / STORAGE_SLOT_GAS;
  return rest >= 0 && Number.isInteger(storageSlots) ? { storageSlotGas: rest, storageSlots } : {};
}

/** Divides a test's gas among what it was spent on, as far as this snforge's prices are known. */
export function spentOf(gas: number, resources: Resources, version: string): Spent {
  const { sierraGas, steps, syscalls, events } = resources;
  const counts = { events: events?.count, steps, syscalls };
  // Cairo steps are charged by whichever resource costs most, which snforge does not print.
  const executionGas = steps === undefined ? sierraGas : undefined;
  if (!events || !has('snforge', version, 'knownPrices')) return { executionGas, ...counts };
  const eventGas = events.keys * EVENT_KEY_GAS + events.data * EVENT_DATA_GAS;
  const storage =
    executionGas === undefined ? {} : storageOf(gas - executionGas - eventGas, version);
  return { executionGas, eventGas, ...storage, ...counts };
}
