import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { setAttributes } from '../../src/toolchain/cairo/attributes.ts';
import { findFunctions } from '../../src/toolchain/cairo/functions.ts';

const SOURCE = `// fn in_a_comment() {}
use core::num::traits::{Sqrt, WideMul};
const BRACE: felt252 = '{';

/// Doubles.
#[inline(always)] // hot
#[must_use]
pub(crate) const fn double(x: u8) -> u8 {
    let _text = "fn in_a_string() { \\" //";
    x * 2
}

macro twice { ($x:expr) => { fn in_a_macro() {} }; }
extern fn outside() nopanic;

#[starknet::contract]
mod Till {
    component!(path: Owned, storage: owned, event: OwnedEvent);
    trait Priced<T> {
        fn price(self: T) -> [u8; 2];
        #[inline]
        fn free() -> bool { true }
    }
    impl Alias = Other<u8>;
    impl A of B<{ 1 + 1 }> { fn get() {} } impl C of D { #[inline(never)] fn get() {} }
    #[cfg(
        feature: 'x]'
    )]
    pub
    fn generic<T, +Drop<T>>(x: T) -> Option<Array<T>> { None }
}
`;

const edit = (source, path, to) => {
  const { line, attribute } = findFunctions(source).find((found) => found.path === path);
  return { name: `shop::${path}`, file: 'src/lib.cairo', line, from: attribute, to };
};
const set = (source, to) => setAttributes(source, [edit(source, 'f', to)]);

test('functions are found with their line and attribute, and nothing else is', () => {
  expect(
    findFunctions(SOURCE).map((f) => [f.path, f.line, f.attribute, f.hasImplParameters]),
  ).toEqual([
    ['double', 8, 'always', false],
    ['Till::Priced::free', 22, 'hint', false],
    ['Till::A::get', 25, 'none', false],
    ['Till::C::get', 25, 'never', false],
    ['Till::generic', 30, 'none', true],
  ]);
});

describe('an edit', () => {
  test.each([
    ['/// Doc\n#[a]\npub fn f() {}\n', 'never', '/// Doc\n#[a]\n#[inline(never)]\npub fn f() {}\n'],
    ['\r\n\tfn f() {}', 'always', '\r\n\t#[inline(always)]\r\n\tfn f() {}'],
    ['\uFEFFfn f() {}\n', 'never', '\uFEFF#[inline(never)]\nfn f() {}\n'],
    ['\uFEFF#[inline]\r\nfn f() {}\r\n', 'none', '\uFEFFfn f() {}\r\n'],
    ['#[a] fn f() {}', 'never', '#[a] #[inline(never)] fn f() {}'],
    ['#[inline(\n  always\n)] // why\nfn f() {}', 'never', '#[inline(never)] // why\nfn f() {}'],
    ['  #[inline] // why\n  fn f() {}', 'none', '  // why\n  fn f() {}'],
    ['#[a] #[inline]\nfn f() {}', 'none', '#[a]\nfn f() {}'],
  ])('turns %j, with %s, into %j', (source, to, expected) => {
    expect(set(source, to)).toBe(expected);
  });

  test('of a function that has changed since is refused', () => {
    const stale = edit(SOURCE, 'double', 'never');
    expect(() => setAttributes(`\n${SOURCE}`, [stale])).toThrow(/no longer.*src\/lib.cairo:8/);
  });

  test('sets what was asked for, and changes nothing but attributes', () => {
    const paths = findFunctions(SOURCE).map(({ path }) => path);
    const attribute = fc.constantFrom('always', 'never', 'hint', 'none');
    const bare = (text) => text.replace(/#\[inline[^\]]*\]|\s/g, '');
    fc.assert(
      fc.property(fc.tuple(...paths.map(() => attribute)), fc.boolean(), (wanted, crlf) => {
        const source = crlf ? SOURCE.replaceAll('\n', '\r\n') : SOURCE;
        const edited = setAttributes(
          source,
          paths.map((path, i) => edit(source, path, wanted[i])),
        );
        expect(findFunctions(edited).map((found) => found.attribute)).toEqual(wanted);
        expect(bare(edited)).toBe(bare(source));
        expect(edited).not.toMatch(crlf ? /[^\r]\n/ : /\r/);
      }),
      { seed: 1 },
    );
  });
});
