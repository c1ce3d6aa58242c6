import { expect, test } from 'vitest';
import { range } from '../../src/core/lists.ts';
import { codeHashOf } from '../../src/measure/shortcuts/split-tests/code-hash.ts';
import { fc } from '../support/rows.ts';

const IDS = range(0, 9);

/** The hash of a model program: a test that calls a helper, and a function that nothing calls. */
function hashOf({
  ids = IDS,
  value = 1,
  member = 'u8',
  argument = 'u8',
  unused = 0,
  callee = 1,
} = {}) {
  const ref = (index) => ({ id: ids[index] });
  const declared = (generic_id, ...generic_args) => ({ long_id: { generic_id, generic_args } });
  const byId = (items) =>
    new Map(items.map((item, at) => [`${ids[at]}`, JSON.stringify({ id: ref(at), ...item })]));
  const invoke = (libfunc) => JSON.stringify({ Invocation: { libfunc_id: ref(libfunc) } });
  const taking = (type) => ({
    signature: { param_types: [ref(0), ref(type)], ret_types: [] },
    params: [{ id: { id: 0 }, ty: ref(type) }],
    entry_point: ids[9],
  });
  const bodies = [invoke(0), `${invoke(1)},${invoke(0)}`, invoke(2)];
  const functions = bodies.map((body, at) => ({ id: `${ids[at]}`, body }));
  const text = {
    types: byId([
      declared(member),
      declared('Struct', { Type: ref(0) }, { Type: ref(2) }),
      declared('Box', { Type: ref(1) }),
      declared('Const', { Type: ref(1) }, { Value: [1, [value]] }),
      declared(argument),
    ]),
    libfuncs: byId([
      declared('function_call', { UserFunc: ref(callee) }),
      declared('const_as_box', { Type: ref(3) }),
      declared('felt252_const', { Value: [1, [unused]] }),
    ]),
    funcs: byId([taking(0), taking(4), taking(0)]),
    bodyOf: ({ body }) => body,
  };
  return codeHashOf({ functions }, text, [{ name: 'app::adds', id: `${ids[0]}` }]);
}

test("the compiler's ids do not count", () => {
  const ids = fc.uniqueArray(fc.nat(), { minLength: IDS.length, maxLength: IDS.length });
  fc.assert(fc.property(ids, (some) => hashOf({ ids: some }) === hashOf()));
});

test('code that the tests cannot reach does not count', () => {
  expect(hashOf({ unused: 7 })).toBe(hashOf());
});

test.each([
  ['a constant', { value: 2 }],
  ['a member of a recursive type', { member: 'u16' }],
  ['a type that only a signature has', { argument: 'u16' }],
  ['which function is called', { callee: 2 }],
])('%s counts', (_, change) => {
  expect(hashOf(change)).not.toBe(hashOf());
});
