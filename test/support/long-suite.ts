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
