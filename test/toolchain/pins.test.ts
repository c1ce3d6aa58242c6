import { describe, expect, test } from 'vitest';
import { findPin } from '../../src/toolchain/pins/pin.ts';
import { openMachine } from '../support/tools.ts';

const HERE = 'work/repo/contracts';
const mise = (version) => `[tools]\nscarb = "${version}"\n`;

async function pinned(files, { tool = 'scarb', env = {} } = {}) {
  const m = openMachine();
  m.write(files);
  const pin = await findPin(tool, m.project, { ...m.env, ...env });
  return pin?.choices.map((choice) => choice.version ?? choice.kind).join(' ');
}

describe('.tool-versions', () => {
  test.each([
    ['# scarb 2.12.0\nnodejs 22\n  scarb\t2.15.1  # audited\n', '2.15.1'],
    ['\uFEFFscarb 2.15.1\r\nstarknet-foundry 0.55.0\r\n', '2.15.1'],
    [Buffer.from('\uFEFFscarb 2.15.1\r\n', 'utf16le'), '2.15.1'],
    [Buffer.from('# é\nscarb v2.15.1', 'latin1'), '2.15.1'],
    ['scarb 2.16.0-rc.0 2.15 system', '2.16.0-rc.0 2.15 any'],
    ['scarb latest latest:2.15', 'any 2.15'],
    ['scarb ref:main path:/opt/scarb ../../2.15.1', 'managed folder managed'],
    ['scarb-tune 0.3.0', undefined],
  ])('%j', async (text, expected) => {
    expect(await pinned({ [`${HERE}/.tool-versions`]: text })).toBe(expected);
  });

  test('a tool with no version is refused', () =>
    expect(pinned({ 'work/.tool-versions': 'scarb # later' })).rejects.toThrow(
      /work\/.tool-versions names scarb, but no version/,
    ));
});

describe("mise's files", () => {
  test.each([
    ['scarb = "2.15.1"', '2.15.1'],
    ['scarb = ["prefix:2.15", { version = "2.13.1" }, { ref = "main" }]', '2.15 2.13.1 managed'],
    ['"asdf:software-mansion/asdf-scarb" = "2.15.1"', '2.15.1'],
    ['"asdf:https://example.com/asdf-scarb.git" = "2.15.1"', '2.15.1'],
    ['"ubi:software-mansion/scarb[exe=bin/scarb]" = "v2.15.1"', '2.15.1'],
    ['[tools."github:software-mansion/scarb"]\nversion = "2.15.1"', '2.15.1'],
    ['"npm:scarb-tune" = "0.3.0"', undefined],
  ])('%s', async (text, expected) => {
    expect(await pinned({ 'work/mise.toml': `[tools]\n${text}` })).toBe(expected);
  });

  test('mise.lock says what a loose version stands for', async () => {
    const lock = { 'work/mise.lock': '[[tools.scarb]]\nversion = "2.15.1"\n' };
    expect(await pinned({ ...lock, 'work/mise.toml': mise('latest') })).toBe('2.15.1');
    expect(await pinned({ ...lock, 'work/mise.toml': mise('2.16') })).toBe('2.16');
  });

  test('a broken one is refused only if it names the tool', async () => {
    await expect(pinned({ 'work/mise.toml': '[tools]\nscarb = 2.15.1' })).rejects.toThrow(
      /mise.toml is not valid TOML.*line 2/,
    );
    expect(await pinned({ 'work/mise.toml': '[tools' })).toBeUndefined();
  });
});

test('each source of pins counts before the next', async () => {
  const files = [
    ...[
      'mise.ci.toml',
      'mise.local.toml',
      '.mise.toml',
      'mise.toml',
      'mise/config.toml',
      '.config/mise.toml',
      '.config/mise/config.toml',
      '.config/mise/conf.d/a.toml',
      '.tool-versions',
    ].map((name) => `${HERE}/${name}`),
    'work/mise.toml',
    'home/.tool-versions',
    'home/.config/mise/config.toml',
  ].map((name, n) => [name, name.endsWith('.toml') ? mise(`2.15.${n}`) : `scarb 2.15.${n}`]);
  const other = { 'work/repo/.tool-versions': 'starknet-foundry 0.55.0' };
  for (const n of files.keys()) {
    const rest = { ...other, ...Object.fromEntries(files.slice(n)) };
    expect(await pinned(rest, { env: { MISE_ENV: 'ci' } })).toBe(`2.15.${n}`);
  }
  const env = { ASDF_STARKNET_FOUNDRY_VERSION: '0.60.0' };
  expect(await pinned(other, { tool: 'starknet-foundry', env })).toBe('0.60.0');
});
