// That the written code builds and behaves is shown in test/cli/split-patch.test.ts.
import { describe, expect, test } from 'vitest';
import { openCrate } from '../../src/toolchain/cairo/modules.ts';
import { replaced } from '../../src/toolchain/cairo/tokens.ts';
import { openContract } from '../../src/toolchain/split/contract.ts';
import { formattedWhereEdited, withLineEndsOf } from '../../src/toolchain/split/formatting.ts';
import { withExternalContracts } from '../../src/toolchain/manifest/external-contracts.ts';
import { declaringEdits, testFunctionsOf } from '../../src/toolchain/split/declare-in-tests.ts';
import { sourceRefusal } from '../../src/toolchain/split/entry-points.ts';
import { hashConstantsIn, holds, withHashes } from '../../src/toolchain/split/hash-constants.ts';
import { layOut } from '../../src/toolchain/split/layout.ts';
import { writeSplit } from '../../src/toolchain/split/write-split.ts';

const crate = (name, files, dependencies = []) =>
  openCrate({
    name,
    rootFile: 'lib.cairo',
    ignoresVisibility: false,
    dependencies: () => dependencies,
    read: (file) => files[file],
  });

function open(items, { before = '', dependencies = [] } = {}) {
  const source = `${before}#[starknet::contract]\nmod Shop {\n    #[storage]\n    struct Storage {}\n    ${items}\n}\n`;
  return openContract(crate('app', { 'lib.cairo': source }, dependencies), 'app::Shop');
}

/** The patched file. Each list of names is a library. */
const patched = (contract, ...libraries) =>
  replaced(contract.source, writeSplit(layOut(contract, libraries, [])));
const written = (...args) => patched(...args).replace(/\s+/g, ' ');

const PAY = '#[external(v0)] fn pay(ref self: ContractState, sum: u8) { let _ = sum; }';
const till = (body = '') => `#[abi(embed_v0)] impl Till of super::ITill<ContractState> {
  fn pay(ref self: ContractState, sum: u8) { ${body} }
  fn total(self: @ContractState) -> u8 { 1 }
}`;

describe('the code of the contract', () => {
  test('stays as it is, but for the attribute and the visibility of the impl', () => {
    const own = till('self.total(); Self::total(@self);');
    expect(patched(open(own), ['pay'])).toContain(own.replace('#[abi(embed_v0)]', 'pub(crate)'));
  });

  test('an entry point that stays calls its own code', () => {
    expect(written(open(till()), ['pay'])).toContain(
      '#[external(v0)] #[inline(always)] fn total(self: @ContractState) -> u8 { Till::total(self) }',
    );
  });

  test.each([
    ['a function of the module', 'fn pay() {}', ''],
    ['an import that only tests have', '#[cfg(test)] use super::other::pay;', ''],
    ['a call that a glob import answers', 'use dep::*;', 'pay(ref self, sum);'],
  ])('a new function does not take the name of %s', (_, items, body) => {
    expect(written(open(`${items} ${till(body)}`), ['pay'])).toMatch(
      /impl EntryPoints of EntryPointsTrait \{ #\[external\(v0\)\] fn pay\(/,
    );
  });

  test('names that are taken get a number', () => {
    const items =
      '#[external(v0)] fn pay(ref self: ContractState, calldata: u8, state: u8) {} fn forward() {}';
    const text = written(open(items, { before: 'mod ShopLibrary {}\n' }), ['pay']);
    expect(text).toContain('forward2(SHOP_LIBRARY2, selector!("pay"), calldata2);');
    expect(text).toContain('super::Shop::pay(ref state2, calldata, state);');
  });

  test('the library has the conditions of the contract, and a function that stays has its own', () => {
    const items = till().replace('fn total', "#[cfg(feature: 'sums')] fn total");
    const text = written(open(items, { before: "#[cfg(feature: 'shop')]\n" }), ['pay']);
    expect(text).toContain("#[cfg(feature: 'shop')] #[starknet::contract] pub mod ShopLibrary");
    expect(text).toContain("#[cfg(feature: 'sums')] #[external(v0)] #[inline(always)] fn total");
  });
});

describe('types', () => {
  const component = (path) => `pub mod part { #[embeddable_as(PartImpl)]
    impl Own<T> of ${path}::IPart<ComponentState<T>> {} }`;
  const API = `#[starknet::interface] pub trait IPart<T> { fn get(self: @T, key: Key) -> u8; }
    #[derive(Drop, Serde)] pub struct Key {}`;
  const EMBED = '#[abi(embed_v0)] impl PartImpl = lib::part::PartImpl<ContractState>;';

  test('one in a private module is named by its re-export', () => {
    const files = {
      'lib.cairo': `mod api; pub use api::{IPart, Key}; ${component('crate::api')}`,
      'api.cairo': API,
    };
    const text = written(open(EMBED, { dependencies: [crate('lib', files)] }), ['get']);
    expect(text.match(/fn get\(self: @ContractState, key: lib::Key\)/g)).toHaveLength(2);
  });

  test('one from an indirect dependency names the package to add', () => {
    const lib = crate('lib', { 'lib.cairo': component('api') }, [
      crate('api', { 'lib.cairo': API }),
    ]);
    expect(sourceRefusal('get', open(EMBED, { dependencies: [lib] })).reason).toMatch(
      /add api to \[dependencies\]/,
    );
  });

  test('a private one of the contract becomes visible to the library', () => {
    const items = 'struct Key {} #[external(v0)] fn find(self: @ContractState, keys: Span<Key>) {}';
    expect(written(open(items), ['find'])).toMatch(
      /pub\(crate\) struct Key .*mod ShopLibrary .*keys: Span<super::Shop::Key>/,
    );
  });

  test('imports that refer to each other in a circle end', () => {
    const before = 'mod a { pub use super::b::*; } mod b { pub use super::a::*; }\n';
    const items = 'use super::a::*; #[external(v0)] fn find(self: @ContractState, key: Key) {}';
    expect(written(open(items, { before }), ['find'])).toMatch(/mod ShopLibrary .*key: Key\)/);
  });
});

describe('what cannot be written', () => {
  test.each([
    [`#[cfg(feature: 'x')] ${PAY}`, /cfg/],
    [`#[cfg(feature: 'x')] ${till()}`, /cfg/],
    [till().replace('fn total', '#[raw_output] fn total'), /raw_output/],
    [`fn total() {} ${till('self.total();')}`, /the name total both/],
    ['generate_entry_points!();', /a macro writes/],
  ])('%s', (items, reason) => {
    expect(sourceRefusal('pay', open(items)).reason).toMatch(reason);
  });

  test('a contract that a macro writes', () => {
    const root = crate('app', { 'lib.cairo': '#[dojo::contract] mod Shop {}' });
    expect(openContract(root, 'app::Shop').reason).toMatch(/a macro writes/);
  });
});

describe('the constant of a class hash', () => {
  const source = patched(open(`const OTHER: felt252 = 0x1; ${PAY}`), ['pay']);

  test('is found by its comment, and only its value is replaced', () => {
    expect(hashConstantsIn(source)).toMatchObject([
      { contract: 'Shop', library: 'ShopLibrary', name: 'SHOP_LIBRARY' },
    ]);
    expect(withHashes(source, { ShopLibrary: '0xab' })).toBe(source.replace(/0x0{64}/, '0xab'));
  });

  test.each([
    ['0x00ab', true],
    ['171', true],
    ['0xac', false],
    ['OTHER + 1', false],
  ])('%s holds 0xab: %s', (value, expected) => {
    const [constant] = hashConstantsIn(source.replace(/0x0{64}/, value));
    expect(holds(constant, '0xab')).toBe(expected);
  });
});

describe('the tests declare the library', () => {
  function declaring(source, isTestCrate = true) {
    const edits = testFunctionsOf('lib.cairo', isTestCrate, () => source).flatMap((one) =>
      declaringEdits(one, source, 'app::v2::Shop', ['ShopLibrary']),
    );
    return replaced(source, edits);
  }

  test.each([
    'declare("Shop")',
    'deploy("v2::Shop", args)',
    'declare!(app::v2::Shop)',
    'declare_from_file("target/dev/app_Shop.contract_class.json")',
  ])('in a function that has %s', (call) => {
    expect(declaring(`fn a() { ${call} }`)).toBe(
      `fn a() { snforge_std::declare("ShopLibrary").unwrap(); ${call} }`,
    );
  });

  test.each([
    ['a namesake', 'fn a() { declare("v1::Shop") }', true],
    ['a mock', '#[starknet::contract] mod Mock { fn name() { "Shop" } }', true],
    ['code that is no test', 'fn name() { "Shop" } #[cfg(test)] mod tests {}', false],
  ])('but not for %s', (_, source, isTestCrate) => {
    expect(declaring(source, isTestCrate)).toBe(source);
  });
});

test('a library is listed after its contract in build-external-contracts', () => {
  const list = (entries) =>
    `\uFEFF[[test]]\r\nbuild-external-contracts = [\r\n  ${entries}, # ours\r\n  "b::B",\r\n]\r\n`;
  expect(withExternalContracts(list('"a::A"'), (entry) => entry === 'a::A', ['a::L'])).toBe(
    list('"a::A",\r\n  "a::L"'),
  );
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
