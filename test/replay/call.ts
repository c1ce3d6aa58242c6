// What a call of a tool means: all that decides its answer, and nothing else.
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { basename, dirname, join, relative } from 'node:path';
import { parseArgs } from 'node:util';
import { parse } from 'smol-toml';
import { memoized } from '../../src/core/lists.ts';

export const digest = (data) => createHash('sha1').update(data).digest('hex').slice(0, 16);

export const filesIn = (folder) =>
  existsSync(folder)
    ? readdirSync(folder)
        .filter((name) => statSync(join(folder, name)).isFile())
        .sort()
    : [];

const NO_INPUTS = ['node_modules', '.git', '.snfoundry_cache'];

function inputsIn(folder) {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name);
    const isBuildFolder = entry.name === 'target' && existsSync(join(folder, 'Scarb.toml'));
    if (entry.isDirectory())
      return isBuildFolder || NO_INPUTS.includes(entry.name) ? [] : inputsIn(path);
    return /\.(cairo|txt|sh)$|^Scarb\.toml$/.test(entry.name) && existsSync(path) ? path : [];
  });
}

/** What Scarb makes of a manifest: not its layout, our settings, or where snforge_std comes from. */
const meaningOf = memoized((text: string) => {
  try {
    const table = parse(text.replace(/^\uFEFF/, ''), { integersAsBigInt: true });
    delete table.patch?.['scarbs-xyz']?.snforge_std;
    for (const holder of [table, table.workspace]) delete holder?.tool?.tune;
    return table;
  } catch {
    return { broken: text };
  }
});

const manifestIn = (folder) =>
  existsSync(join(folder, 'Scarb.toml'))
    ? meaningOf(readFileSync(join(folder, 'Scarb.toml'), 'utf8'))
    : undefined;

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

const valued = (short?: string) => ({ type: 'string', multiple: true, ...(short && { short }) });
const OPTIONS = {
  profile: valued('P'),
  package: valued('p'),
  features: valued('F'),
  skip: valued(),
  'trace-components': valued(),
  'format-version': valued(),
  'max-threads': valued(),
  'sierra-path': valued(),
  'output-path': valued(),
};
/** These change how an answer comes about, and not what it is. */
const NO_EFFECT = ['max-threads', 'format-version', 'offline', 'sierra-path', 'output-path'];

/** Neither the order of the flags counts, nor their spelling. */
function flagsOf(args) {
  const { values, positionals } = parseArgs({ args, options: OPTIONS, strict: false });
  const telling = Object.entries(values)
    .filter(([name]) => !NO_EFFECT.includes(name))
    .map(([name, value]) => [name, [value].flat().join().split(',').sort()]);
  return { values, words: positionals, telling: Object.fromEntries(telling) };
}

/** The folder in which the project was staged, or the same folder of the copy that we run in. */
export const stagedAt = ({ cwd, env: { REPLAY_BASE: base } }) =>
  cwd.includes(base) ? cwd.slice(0, cwd.lastIndexOf(base)) + base : cwd;

/** `digestOf` gives the digest of an artifact, and `hide` takes this machine's paths out of a text. */
export function describeCall(call, digestOf, hide) {
  const { tool, args, cwd, env } = call;
  const { values, words, telling } = flagsOf(args);
  const summary = `${tool} ${hide(args.join(' '))}`;
  if (values.version) return { project: 'tools', key: digest(tool), summary };

  const here = stagedAt(call);
  const findRoot = (folder) =>
    !folder.startsWith(here)
      ? cwd
      : manifestIn(folder)?.workspace
        ? folder
        : findRoot(dirname(folder));
  const root = findRoot(cwd);
  const manifest = manifestIn(root);
  const project = manifest?.package?.name ?? 'workspace';
  const profile = values.profile?.[0] ?? env.SCARB_PROFILE ?? 'dev';
  const artifacts = join(root, 'target', profile);
  const keyOf = (...parts) =>
    digest(hide(JSON.stringify([tool, words, telling, ...parts], canonical)));

  if (tool === 'universal-sierra-compiler') {
    const [output] = values['output-path'] ?? [];
    return { project, summary, key: keyOf(digestOf(values['sierra-path'][0])), output };
  }

  const files = inputsIn(here).sort();
  const read = (pattern, meaning) =>
    files
      .filter((path) => pattern.test(basename(path)))
      .map((path) => [relative(here, path), meaning(path)]);
  const content = (path) => digest(readFileSync(path));
  const manifests = (meaning = (table) => table) =>
    read(/^Scarb\.toml$/, (path) => meaning(manifestIn(dirname(path))));
  const variables = Object.entries(env)
    .filter(([name]) => /^FIXTURE_(?!.*NODE)/.test(name))
    .sort();
  const place = relative(here, cwd);
  const strategy = manifest?.profile?.[profile]?.cairo?.['inlining-strategy']?.toString();
  const common = {
    project,
    root,
    strategy,
    summary: strategy ? `${summary} (at ${strategy})` : summary,
  };

  if (words[0] === 'metadata') {
    // Each file in tests/ is a target.
    const tests = files
      .filter((path) => basename(dirname(path)) === 'tests')
      .map((path) => relative(here, path));
    // Whichever variant comes first resolves the helper package, so there the strategy is left out.
    const tables = values['manifest-path']
      ? manifests((table) => ({ ...table, profile: undefined }))
      : manifests();
    return { ...common, key: keyOf(place, tables, tests) };
  }
  if (tool === 'scarb') {
    const sources = read(/\.(cairo|sh)$/, content);
    const key = keyOf(
      manifests(),
      sources,
      env.SNFORGE_TEST_FILTER,
      manifest?.scripts?.build && variables,
    );
    const output = words[0] === 'fmt' ? join(cwd, words[1]) : undefined;
    return { ...common, key, output, artifacts: words[0] === 'build' && artifacts };
  }
  const settings = manifests((table) => [table.tool, table.profile?.[profile]?.tool]);
  const built = filesIn(artifacts).map((name) => [name, digestOf(join(artifacts, name))]);
  const traces = files
    .map((path) => join(dirname(path), 'snfoundry_trace'))
    .find((folder) => values['save-trace-data'] && existsSync(folder));
  return {
    ...common,
    artifacts: traces,
    key: keyOf(built, settings, read(/\.(txt|sh)$/, content), variables),
  };
}
