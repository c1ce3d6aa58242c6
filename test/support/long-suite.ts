import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { range } from '../../src/core/lists.ts';
import { FIXTURES } from './fixtures.ts';

const numbered = (n) => `
#[test]
fn number_${n}() {
    let mut total: u256 = (*[${n}_u64, 7].span()[0]).into();
    while total < ${n + 3} { total += 1; }
    ${`total = mixed(total, ${n});\n`.repeat(4)}
    assert(counter().add(total.low.try_into().unwrap()) < 1001, 'not capped');
}`;

/** Files that give the counter fixture a test of each kind, and so many more. */
export const suiteWith = (more) => ({
  'src/tests.cairo': `${readFileSync(join(FIXTURES, 'projects/counter/src/tests.cairo'), 'utf8')}
#[inline(always)]
fn mixed(value: u256, by: u256) -> u256 { (value * by + 1) % 1009 }

#[test]
#[should_panic(expected: 'as it should')]
fn panics() { assert(counter().add(1) == 0, 'as it should'); }

#[test]
#[ignore]
fn is_ignored() { assert(false, 'never runs'); }
${range(1, more).map(numbered).join('\n')}`,
});

/** Long enough for a sweep to split it. */
export const LONG_SUITE = suiteWith(44);

const GAUGE = `
#[starknet::contract]
pub mod Gauge {
    #[storage]
    struct Storage {}

    #[external(v0)]
    fn level(self: @ContractState, amount: u64) -> u64 { amount / 3 }
}`;

const GAUGE_HELPERS = `
#[derive(Copy, Drop, Serde)]
struct Reading { amount: u64 }

fn deployed(name: ByteArray) -> starknet::ContractAddress {
    let (address, _) = declare(name).unwrap().contract_class().deploy(@array![]).unwrap();
    address
}

fn gauge_takes(selector: felt252, reading: Reading) -> bool {
    let mut data = array![];
    for _ in 0..2_u8 { data = array![]; reading.serialize(ref data); }
    starknet::syscalls::call_contract_syscall(deployed("Gauge"), selector, data.span()).is_ok()
}`;

const gauged = (n) => `
#[test]
fn gauge_${n}() { assert(gauge_takes(selector!("level"), Reading { amount: ${n} }), 'refused'); }`;

/** A long suite for two contracts. Eight tests declare only the second, Gauge, and \`more\` is added to those. */
export function twoContracts(more = '') {
  const lib = readFileSync(join(FIXTURES, 'projects/counter/src/lib.cairo'), 'utf8');
  const tests = [suiteWith(56)['src/tests.cairo'], GAUGE_HELPERS, ...range(1, 8).map(gauged), more];
  return { 'src/lib.cairo': lib + GAUGE, 'src/tests.cairo': tests.join('\n') };
}
