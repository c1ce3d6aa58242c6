export const packageOf = (name, more = '') =>
  `[package]\nname = "${name}"\nversion = "0.1.0"\nedition = "2024_07"\n${more}\n`;

const library = (folder, name, more, source = 'pub fn one() -> u8 { 1 }') => ({
  [`${folder}/Scarb.toml`]: packageOf(name, more),
  [`${folder}/src/lib.cairo`]: `${source}\n`,
});

const contract = (value) =>
  `#[starknet::contract]\nmod Main {\n    #[storage]\n    struct Storage {}\n    #[external(v0)]\n    fn get(self: @ContractState) -> u8 { ${value} }\n}`;

const app = (folder, more, value, before = '') =>
  library(
    folder,
    'app',
    `[[target.starknet-contract]]\n[dependencies]\nstarknet = ">=2.13.1"\n${more}`,
    before + contract(value),
  );

/** Trees of packages. Each has a contract in the folder `at`, which builds only if its paths hold. */
export const TREES = {
  'path dependencies outside, in every table': {
    at: 'repo/app',
    files: {
      ...app(
        'repo/app',
        `direct = { path = "../direct" }\nshared.workspace = true\npatched = { git = "https://example.invalid/patched" }
[dev-dependencies]\nfor_tests = { path = "../../for_tests" }
[workspace.dependencies]\nshared = { path = "../shared" }
[patch."https://example.invalid/patched"]\npatched = { path = "../patched" }`,
        'direct::one() + shared::one() + patched::one()',
      ),
      ...library(
        'repo/direct',
        'direct',
        '[dependencies]\ndeeper = { path = "../deeper" }',
        'pub use deeper::one;',
      ),
      ...library('repo/deeper', 'deeper'),
      ...library('repo/shared', 'shared'),
      ...library('repo/patched', 'patched'),
      ...library('for_tests', 'for_tests'),
    },
  },
  'a path dependency on an ancestor': {
    at: 'repo/examples/one/app',
    files: {
      ...library('repo', 'top'),
      ...app('repo/examples/one/app', 'top = { path = "../../.." }', 'top::one()'),
    },
  },
  'an outside package that depends on a member': {
    at: 'repo/app',
    files: {
      ...app(
        'repo/app',
        'inner = { path = "inner" }\nouter = { path = "../outer" }\n[workspace]\nmembers = ["inner"]',
        'inner::one() + outer::one()',
      ),
      ...library('repo/app/inner', 'inner'),
      ...library(
        'repo/outer',
        'outer',
        '[dependencies]\ninner = { path = "../app/inner" }',
        'pub use inner::one;',
      ),
    },
  },
  'a JavaScript monorepo, with a module named target and a licence above': {
    at: 'repo/app',
    files: {
      ...app(
        'repo/app',
        'vendored = { path = "node_modules/vendored" }',
        'crate::target::inner::one() + vendored::one()',
        'mod target;\n',
      ),
      'repo/app/Scarb.toml': packageOf(
        'app',
        'license-file = "../LICENSE"\n[[target.starknet-contract]]\n[dependencies]\nstarknet = ">=2.13.1"\nvendored = { path = "node_modules/vendored" }',
      ),
      'repo/app/src/target.cairo': 'pub mod inner;\n',
      'repo/app/src/target/inner.cairo': 'pub fn one() -> u8 { 1 }\n',
      'repo/LICENSE': 'MIT\n',
      ...library('repo/app/node_modules/vendored', 'vendored'),
    },
  },
  'spaces and accents in the path': {
    at: 'mes projets/café',
    files: {
      ...app('mes projets/café', 'dep = { path = "../dépôt à part" }', 'dep::one()'),
      ...library('mes projets/dépôt à part', 'dep'),
    },
  },
};

/** A sweep of the contract that `withSmallBesideBig` adds. */
export const SMALL = '-p big -F wide --contracts Small --thresholds 0,100,900,1000';

/** Gives the `big` member of the workspace fixture a second contract, which a feature changes. */
export function withSmallBesideBig(c) {
  c.append('big/Scarb.toml', '\n[features]\nwide = []\n');
  const entry = (name) => `#[external(v0)]\nfn ${name}(self: @ContractState) {}\n`;
  c.append(
    'big/src/lib.cairo',
    `#[starknet::contract]\nmod Small {\n#[storage]\nstruct Storage {}\n#[cfg(feature: 'wide')]\n${entry('ping')}}\n`,
  );
  return c;
}
