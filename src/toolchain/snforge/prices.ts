import type { Resources } from '../../core/calls/resources.ts';
import type { Prices } from '../../core/gas-report/costs.ts';
import type { Spent } from '../../core/gate/causes.ts';
import { has } from '../versions.ts';

// snforge adds up a test's L2 gas from execution, events and new storage slots, at the prices of the
// Starknet version that it was built with.

const EVENT_DATA_GAS = 5_120;
const EVENT_KEY_GAS = 2 * EVENT_DATA_GAS;
const STORAGE_SLOT_GAS = 402_000;

/** The syscalls that cost the same in Starknet 0.14.0 to 0.14.3. */
const SYSCALL_GAS = {
  CallContract: 91_560,
  Deploy: 147_120,
  EmitEvent: 10_000,
  GetBlockHash: 10_840,
  GetClassHashAt: 10_000,
  GetExecutionInfo: 12_640,
  Keccak: 10_000,
  LibraryCall: 89_160,
  MetaTxV0: 167_950,
  ReplaceClass: 10_670,
  Secp256k1Add: 43_230,
  Secp256k1GetPointFromX: 41_800,
  Secp256k1GetXy: 21_670,
  Secp256k1Mul: 8_143_850,
  Secp256k1New: 48_750,
  Secp256r1Add: 63_490,
  Secp256r1GetPointFromX: 54_680,
  Secp256r1GetXy: 21_870,
  Secp256r1Mul: 13_511_870,
  Secp256r1New: 61_630,
  SendMessageToL1: 14_470,
  Sha256ProcessBlock: 841_295,
  Sha512ProcessBlock: 2_413_810,
};
const KECCAK_ROUND_GAS = 171_707;

/** The prices of Starknet 0.14.3, of 0.14.2, and of 0.14.0 and 0.14.1. */
export const PRICE_LISTS: readonly Prices[] = [
  { StorageRead: 24_070, StorageWrite: 59_970 },
  { StorageRead: 18_070, StorageWrite: 44_970 },
  { StorageRead: 10_000, StorageWrite: 10_000 },
].map((storage) => ({
  syscalls: { ...SYSCALL_GAS, ...storage },
  calldataFelt: 4_850,
  eventKey: EVENT_KEY_GAS,
  eventData: EVENT_DATA_GAS,
  keccakRoundInCode: KECCAK_ROUND_GAS - SYSCALL_GAS.Keccak,
}));

/** The libfuncs that use a builtin which costs much more than their steps. */
export const BUILTIN_GAS: ReadonlyMap<string, number> = new Map([
  ['pedersen', 4_050],
  ['hades_permutation', 491],
  ['ec_state_add_mul', 4_085],
  ['blake2s_compress', 3_334],
  ['blake2s_finalize', 3_334],
  ['u128_byte_reverse', 4 * 583],
  ...['', 'u8_', 'u16_', 'u32_', 'u64_'].map((type) => [`${type}bitwise`, 583] as const),
]);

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
