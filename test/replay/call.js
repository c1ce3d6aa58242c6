import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, dirname, join, relative } from 'node:path';
import process from 'node:process';
import { parse } from 'smol-toml';

const { env } = process;
const cwd = process.cwd();
/** The folder in which the project was staged, and its twin if we run in a copy. */
const base = env.REPLAY_BASE;
const here = cwd.includes(base) ? cwd.slice(0, cwd.lastIndexOf(base)) + base : cwd;

const INPUTS = /\.(cairo|txt|sh)$|^Scarb\.toml$/;
const NO_INPUTS = ['node_modules', '.git', '.snfoundry_cache'];

export const digest = (data) => createHash('sha256').update(data).digest('hex').slice(0, 16);

export const filesIn = (folder) =>
  existsSync(folder)
    ? readdirSync(folder)
        .filter((name) => statSync(join(folder, name)).isFile())
        .sort()
    : [];

/** The recording holds no path of the machine that made it. */
export function placeholders() {
  const real = (path, name) => (env.REPLAY_REAL_PATH && path) || `/replay/${name}`;
  const pairs = [
    ['{{here}}', here],
    ['{{base}}', base],
    ['{{foundry}}', real(env.SNFORGE_STD && dirname(env.SNFORGE_STD), 'foundry')],
    ['{{bin}}', real(env.REPLAY_REAL_BIN, 'bin')],
    ['{{home}}', real(homedir(), 'home')],
  ];
  return {
    hide: (text) =>
      pairs.reduce(
        (result, [name, path]) =>
          result.replaceAll(`${path}/`, `${name}/`).replaceAll(`${path}"`, `${name}"`),
        text,
      ),
    reveal: (text) => pairs.reduce((result, [name, path]) => result.replaceAll(name, path), text),
  };
}

function inputsIn(folder) {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name);
    const isBuildFolder = entry.name === 'target' && existsSync(join(folder, 'Scarb.toml'));
    if (entry.isDirectory())
      return isBuildFolder || NO_INPUTS.includes(entry.name) ? [] : inputsIn(path);
    return INPUTS.test(entry.name) && existsSync(path) ? path : [];
  });
}

/** What Scarb makes of a manifest: not its layout, our settings, or where snforge_std comes from. */
function meaningOf(path) {
  try {
    const table = parse(readFileSync(path, 'utf8').replace(/^\uFEFF/, ''), {
      integersAsBigInt: true,
    });
    delete table.patch?.['scarbs-xyz']?.snforge_std;
    for (const holder of [table, table.workspace]) delete holder?.tool?.tune;
    return table;
  } catch {
    return { broken: readFileSync(path, 'utf8') };
  }
}

function canonical(_, value) {
  if (typeof value === 'bigint') return String(value);
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
  const isEmpty = (key, item) =>
    ['patch', 'scarbs-xyz', 'tool'].includes(key) && JSON.stringify(item, canonical) === '{}';
  return Object.fromEntries(
    Object.entries(value)
      .filter(([key, item]) => !isEmpty(key, item))
      .sort(([a], [b]) => (a < b ? -1 : 1)),
  );
}

function workspaceRoot(folder = cwd) {
  if (!folder.startsWith(here)) return cwd;
  return meaningOfRoot(folder)?.workspace ? folder : workspaceRoot(dirname(folder));
}

const meaningOfRoot = (folder) =>
  existsSync(join(folder, 'Scarb.toml')) ? meaningOf(join(folder, 'Scarb.toml')) : undefined;

const profileOf = (args) =>
  args.find((arg) => arg.startsWith('--profile='))?.slice('--profile='.length) ?? 'dev';

export const artifactFolder = (args) => join(workspaceRoot(), 'target', profileOf(args));

/** A call's key covers all that decides the tool's answer, so a changed input finds no record. */
export function describeCall(tool, allArgs, hide) {
  const args = allArgs.filter((arg) => !arg.startsWith('--max-threads'));
  const contents = (files) => files.map((file) => digest(readFileSync(file)));
  if (args.includes('--version')) return { key: digest(tool), summary: `${tool} --version` };
  if (tool === 'universal-sierra-compiler') {
    return {
      key: digest(contents([args[2]]).join()),
      summary: `${tool} ${args[0]} ${basename(args[2])}`,
    };
  }

  const folder = artifactFolder(args);
  const inputs = inputsIn(here)
    .filter((path) => !args.includes('--no-deps') || basename(path) === 'Scarb.toml')
    .sort()
    .map((path) => [
      relative(here, path),
      basename(path) === 'Scarb.toml' ? meaningOf(path) : contents([path]),
    ]);
  const artifacts =
    tool === 'snforge' && contents(filesIn(folder).map((name) => join(folder, name)));
  const variables = [env.SNFORGE_TEST_FILTER, tool === 'snforge' && env.FIXTURE_ROUNDS];
  const strategy =
    meaningOfRoot(workspaceRoot())?.profile?.[profileOf(args)]?.cairo?.['inlining-strategy'];
  return {
    key: digest(
      hide(
        JSON.stringify([tool, args, relative(here, cwd), inputs, artifacts, variables], canonical),
      ),
    ),
    summary: `${tool} ${hide(args.join(' '))}${strategy === undefined ? '' : ` (inlining-strategy ${strategy})`}`,
    strategy: strategy?.toString(),
  };
}
