import fc from 'fast-check';
import { expect, test } from 'vitest';
import { hasMutualRecursion } from '../../src/toolchain/scarb/recursion.ts';

const PRIME = 2n ** 251n + 17n * 2n ** 192n + 1n;
const [CALL, RET] = ['0x1104800180018000', '0x208b7fff7fff7ffe'];

/** The bytecode of functions that do nothing but call those at the given indexes. */
function assemble(callees, names = callees.map((_, index) => `app::f${index}`)) {
  const lengths = callees.map((calls) => calls.length * 2 + 1);
  const start = (index) => lengths.slice(0, index).reduce((a, b) => a + b, 0);
  const bytecode = callees.flatMap((calls, caller) => [
    ...calls.flatMap((callee, nth) => {
      const distance = BigInt(start(callee) - start(caller) - nth * 2);
      return [CALL, `0x${((distance + PRIME) % PRIME).toString(16)}`];
    }),
    RET,
  ]);
  return { bytecode, lengths, names };
}

test('finds a cycle exactly where two functions reach each other', () => {
  const calls = fc.array(fc.nat(5), { maxLength: 2 });
  fc.assert(
    fc.property(fc.array(calls, { minLength: 6, maxLength: 6 }), (callees) => {
      const reached = callees.map((direct) => {
        const all = new Set(direct);
        for (const callee of all) callees[callee].forEach((next) => all.add(next));
        return all;
      });
      const expected = reached.some((all, a) => [...all].some((b) => a !== b && reached[b].has(a)));
      expect(hasMutualRecursion(assemble(callees))).toBe(expected);
    }),
    { seed: 1 },
  );
});

const POW = 'core::num::traits::ops::pow::mul_based::pow';

test.each([
  ['a function and its copy for a constant', [[1], [0]], ['a::f', 'a::f{3, }'], false],
  ['a cycle unrolled into copies', [[1], [2], []], ['a::f{2, }', 'a::g{1, }', 'a::f{0, }'], true],
  ['two closures', [[1], [0]], ['a::f::<{closure@x:1}>', 'a::f::<{closure@x:2}>'], true],
  ["the core library's pow", [[1], [0]], [`${POW}_a::<u8>`, `${POW}_b::<u8>`], false],
])('%s', (_, callees, names, expected) => {
  expect(hasMutualRecursion(assemble(callees, names))).toBe(expected);
});
