// That the written code builds and behaves is shown in test/cli/split-patch.test.ts.
import { describe, expect, test } from 'vitest';
import { openCrate } from '../../src/toolchain/cairo/modules.ts';
import { replaced } from '../../src/toolchain/cairo/tokens.ts';
import { openContract } from '../../src/toolchain/split/contract.ts';
import { formattedWhereEdited, withLineEndsOf } from '../../src/toolchain/split/formatting.ts';
import { layOut } from '../../src/toolchain/split/layout.ts';
import { contractRefusal, findMove } from '../../src/toolchain/split/moves.ts';
import { writeSplit } from '../../src/toolchain/split/write-split.ts';

const crate = (name, files, dependencies = [], ignoresVisibility = false) =>
  openCrate({
    name,
    rootFile: 'lib.cairo',
    ignoresVisibility,
    dependencies: () => dependencies,
    read: (file) => files[file],
  });

const contractWith = (items, name = 'Shop') =>
  `#[starknet::contract]\nmod ${name} {\n    #[storage]\n    struct Storage {}\n    ${items}\n}\n`;

function open(items, { before = '', dependencies = [], forwardImpls = true } = {}) {
  const root = crate('app', { 'lib.cairo': before + contractWith(items) }, dependencies);
  return openContract(root, 'app::Shop', forwardImpls);
}

const fn = (name, callers = []) => ({ kind: 'function', name: `app::${name}`, callers });
const entry = (name) => ({ kind: 'entryPoint', name, callers: [] });
const impl = (name) => ({ kind: 'impl', name, callers: [] });

/** The patched file, on one line. Each list of moves is a library. */
function written(contract, ...libraries) {
  const moves = libraries.map((requests) => requests.flatMap((one) => findMove(one, contract)));
  const edits = writeSplit(contract, layOut(contract, moves, []));
  return replaced(contract.source, edits).replace(/\s+/g, ' ');
}

const PAY = '#[external(v0)] fn pay(ref self: ContractState, sum: u8) { let _ = sum; }';

describe('the class hash', () => {
  test('a contract with no constructor gets one, and no other entry point', () => {
    const text = written(open(PAY), [entry('pay')]);
    expect(text).toContain(
      'struct Storage { shop_library: ClassHash, } #[constructor] fn constructor(ref self: ContractState, shop_library: ClassHash) { self.shop_library.write(shop_library); }',
    );
    expect(text.match(/#\[external/g)).toHaveLength(1);
  });

  test.each([
    ['(ref self: ContractState) {}', '(ref self: ContractState, shop_library: ClassHash) {'],
    ['(ref self: ContractState, a: u8,) { go(a) }', 'a: u8, shop_library: ClassHash) {'],
    [
      '(\nref self: ContractState // state\n) { // start\n}',
      ', // state shop_library: ClassHash, )',
    ],
  ])('it is the last argument, and is stored first: constructor%s', (rest, expected) => {
    const text = written(open(`${PAY} #[constructor] fn constructor${rest}`), [entry('pay')]);
    expect(text).toContain(expected);
    expect(text).toMatch(/\) \{ (\/\/ start )?self\.shop_library\.write\(shop_library\);/);
  });

  test('names that are taken get a number', () => {
    const contract = open(`${PAY} fn pay_body() {}`, { before: 'mod ShopLibrary {}\n' });
    expect(written(contract, [entry('pay')])).toMatch(/fn pay_body2\(.*pub mod ShopLibrary2 /);
  });

  test('the library has the conditions of the contract', () => {
    const contract = open(PAY, { before: "#[cfg(feature: 'shop')]\n" });
    expect(written(contract, [entry('pay')])).toContain(
      "#[cfg(feature: 'shop')] #[starknet::contract] pub mod ShopLibrary",
    );
  });
});

describe('calls', () => {
  const METHODS = `#[generate_trait] impl Own of OwnTrait {
    fn inner(self: @ContractState) -> u8 { 1 }
    fn outer(ref self: ContractState) -> u8 { self.inner() + Self::inner(@self) + Self::one() }
    fn one() -> u8 { 1 }
  }`;
  const [inner, outer] = [fn('Shop::Own::inner'), fn('Shop::Own::outer')];

  test('within a library they are direct, and between libraries they are not', () => {
    expect(written(open(METHODS), [inner, outer])).toContain(
      '{ inner_body(@self) + inner_body(@self) + Own::one() }',
    );
    expect(written(open(METHODS), [inner], [outer])).toContain(
      '{ self.inner() + Own::inner(@self) + Own::one() }',
    );
  });

  test.each([
    ['use super::math::{hash, other};', 'hash', 'use super::math::{other};'],
    [
      'use crate::math::hash as digest; use super::math::other;',
      'digest',
      '} use super::math::other;',
    ],
    ['use super::math::*;', 'hash', 'use super::math::*;'],
  ])('a free function stays as it is, and only unused imports go: %s', (imports, name, left) => {
    const before = 'mod math { pub fn hash(a: u8) -> u8 { a } pub fn other() {} }\n';
    const caller = `fn run(self: @ContractState) -> u8 { other(); ${name}(1) }`;
    const text = written(open(`${imports} ${caller}`, { before }), [fn('math::hash')]);
    expect(text).toContain(before.trim());
    expect(text).toContain(
      `${left} fn run(self: @ContractState) -> u8 { other(); hash_in_library(self, 1) }`,
    );
  });

  test('a `ref` parameter comes back, and a snapshot is copied or cloned', () => {
    const method = 'fn add(self: @ContractState, ref to: u8, a: @u8, b: @Array<u8>) {}';
    const text = written(open(method), [fn('Shop::add')]);
    expect(text).toMatch(/\{ to = \w+ \{[^}]*\}\.add\(to, \*a, b\.clone\(\)\); \}/);
    expect(text).toContain('Shop::add_body(@state, ref to, @a, @b); to }');
  });
});

describe('imports', () => {
  const component = (path) => `pub mod part { #[embeddable_as(PartImpl)]
    impl Own<T> of ${path}::IPart<ComponentState<T>> {} }`;
  const API = `#[starknet::interface] pub trait IPart<T> { fn get(self: @T, key: Key) -> u8; }
    #[derive(Drop, Serde)] pub struct Key {}`;
  const EMBED = '#[abi(embed_v0)] impl PartImpl = lib::part::PartImpl<ContractState>;';

  test('a type in a private module is imported by its re-export', () => {
    const files = {
      'lib.cairo': `mod api; pub use api::{IPart, Key}; ${component('crate::api')}`,
      'api.cairo': API,
    };
    const contract = open(EMBED, { dependencies: [crate('lib', files)] });
    expect(written(contract, [entry('get')])).toContain('use lib::{IPart, Key};');
    expect(findMove(impl('PartImpl'), contract).reason).toMatch(/public module/);
  });

  test('a whole impl uses ForwardImpl where the compiler has it', () => {
    const lib = crate('lib', { 'lib.cairo': `pub mod api { ${API} } ${component('super::api')}` });
    expect(written(open(EMBED, { dependencies: [lib] }), [impl('PartImpl')])).toContain(
      'impl PartImpl = lib::api::IPartForwardImpl<ContractState, shop_library_forwarding::Target>;',
    );
    const older = open(EMBED, { dependencies: [lib], forwardImpls: false });
    expect(findMove(impl('PartImpl'), older).reason).toMatch(/Cairo 2\.18/);
    expect(written(older, [entry('get')])).toContain('impl PartImpl of IPart<ContractState> {');
  });

  test('an interface from an indirect dependency names the package to add', () => {
    const lib = crate('lib', { 'lib.cairo': component('api') }, [
      crate('api', { 'lib.cairo': API }),
    ]);
    expect(findMove(entry('get'), open(EMBED, { dependencies: [lib] })).reason).toMatch(
      /add api to \[dependencies\]/,
    );
  });

  test('a type that is named like a generated item is written with its path', () => {
    const before = 'mod log { #[derive(Serde)] pub struct Event {} }\n';
    const method = 'fn note(self: @ContractState, event: super::log::Event) {}';
    expect(written(open(method, { before }), [fn('Shop::note')])).toContain(
      'fn note(self: @TContractState, event: super::log::Event);',
    );
  });

  test('a Serde impl that stands apart from its type is imported', () => {
    const before = 'pub struct Key {} mod codec { pub impl KeySerde of Serde<super::Key> {} }\n';
    const items = 'use super::{Key, codec::KeySerde}; fn find(self: @ContractState, key: Key) {}';
    expect(written(open(items, { before }), [fn('Shop::find')])).toMatch(
      /mod ShopLibrary .*use super::codec::KeySerde;/,
    );
  });

  test('imports that refer to each other in a circle end', () => {
    const before = 'mod a { pub use super::b::*; } mod b { pub use super::a::*; }\n';
    const items = 'use super::a::*; fn find(self: @ContractState, key: Key) {}';
    expect(findMove(fn('Shop::find'), open(items, { before })).reason).toMatch(/^Key does not/);
  });
});

describe('what cannot be written', () => {
  test.each([
    ['fn f<T>(self: @ContractState, a: T) {}', /generic/],
    ['fn f(self: @ContractState) nopanic {}', /nopanic/],
    ["#[cfg(feature: 'x')] fn f(self: @ContractState) {}", /cfg/],
    [
      'fn f(self: @ContractState, ref a: Felt252Dict<u8>) {}',
      /Felt252Dict does not implement Serde/,
    ],
    [
      'fn f(self: @ContractState, a: Array<Plain>) {} struct Plain {}',
      /Plain does not implement Serde/,
    ],
    [
      'fn f(self: @ContractState, a: All) {} type All = Span<Plain>; struct Plain {}',
      /Plain does not/,
    ],
    [
      'fn f(self: @ContractState, a: @Wide) {} #[derive(Serde)] struct Wide {}',
      /Wide does not implement Clone/,
    ],
    ['fn f(self: @ContractState) -> @u8 { @1 }', /@u8 does not implement Serde/],
    ['fn f(self: @ContractState, _: u8) {}', /parameter `_`/],
    ['fn f() {}', /neither a method/],
  ])('%s', (items, reason) => {
    expect(findMove(fn('Shop::f'), open(items)).reason).toMatch(reason);
  });

  test('a free function that another one calls', () => {
    const contract = open('fn a() {} fn b() { a() } fn run(self: @ContractState) { a(); b() }');
    const callers = ['app::Shop::run', 'app::Shop::b'];
    expect(findMove(fn('Shop::a', callers), contract).reason).toMatch(/app::Shop::b is no method/);
    expect(findMove(fn('Shop::a', callers.slice(0, 1)), contract)).toHaveLength(1);
  });

  test("a component's method", () => {
    const request = { ...fn('part::Own::get'), takesState: true };
    expect(findMove(request, open(PAY)).reason).toMatch(/outside the contract's module/);
  });

  test('a contract that a macro writes', () => {
    const root = crate('app', { 'lib.cairo': '#[dojo::contract] mod Shop {}' });
    expect(openContract(root, 'app::Shop', true).reason).toMatch(/a macro writes/);
  });

  test('an account that validates its deployment', () => {
    const contract = open('#[external(v0)] fn __validate_deploy__(self: @ContractState) {}');
    expect(contractRefusal(contract).reason).toMatch(/constructor's arguments/);
    expect(contractRefusal(open(PAY))).toBeUndefined();
  });
});

describe('the bytes of the file', () => {
  test('old lines keep their line ends, and new ones get the usual one', () => {
    expect(withLineEndsOf('\uFEFFa\r\nb\nc\r\nd\r\n', '\uFEFFa\nb\nnew\nd\n')).toBe(
      '\uFEFFa\r\nb\nnew\r\nd\r\n',
    );
  });

  test('in a file that was not formatted, only edited items are formatted', () => {
    const formatted = (body) => `mod m {\n    fn a() {}\n    fn b() {${body}}\n}\n`;
    expect(
      formattedWhereEdited({
        original: 'mod m {\n    fn a( ) { }\n    fn b( ) { }\n}\n',
        edited: 'mod m {\n    fn a( ) { }\n    fn b( ) { c( ) }\n}\n',
        formattedOriginal: formatted(''),
        formattedEdited: formatted(' c() '),
      }),
    ).toBe('mod m {\n    fn a( ) { }\n    fn b() { c() }\n}\n');
  });
});
