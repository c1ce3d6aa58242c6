import { describe, expect, test } from 'vitest';
import { openCase, writeFiles } from '../support/case.ts';

const sncast = (profile) =>
  `[sncast.default]\nurl = "https://node.example/KEY"\nscarb-profile = ${profile}\n`;

describe('the profile that is measured (REPLAY)', () => {
  const open = () => openCase('counter', { deploys: null });
  async function noteOf(c, line = '--dry-run', env = {}) {
    const { stderr } = await c.tune(line, { env });
    return /Measuring the (\w+) profile, because (.*)/.exec(stderr)?.slice(1).join(': ') ?? stderr;
  }

  test('is release, unless the nearest snfoundry.toml names another', async () => {
    const c = open();
    expect(await noteOf(c)).toBe('release: sncast declares from it by default.');
    writeFiles(c.base, { 'snfoundry.toml': `\uFEFF${sncast('"dev"').replaceAll('\n', '\r\n')}` });
    expect(await noteOf(c)).toMatch(/^dev: .* as \.\.\/snfoundry.toml says/);
    c.write({ 'snfoundry.toml': '[sncast.other]\nscarb-profile = "dev"\n' });
    expect(await noteOf(c)).toMatch(/^release/);
    c.write({ 'snfoundry.toml': sncast('"${SHIPS}"') });
    expect(await noteOf(c, '--dry-run', { SHIPS: 'dev' })).toMatch(/^dev/);
  });

  test.each([
    ['"prod"', /no profile "prod", but sncast declares from it/],
    ['"$UNSET"', /variable that is not set/],
    ['', /not valid TOML.*line 3/],
  ])('is not guessed if scarb-profile is %j', async (value, message) => {
    const c = open();
    c.write({ 'snfoundry.toml': sncast(value) });
    const { exitCode, stderr } = await c.tune('--dry-run');
    expect([exitCode, stderr, stderr.includes('KEY')]).toEqual([
      2,
      expect.stringMatching(message),
      false,
    ]);
    expect(await noteOf(c, '--dry-run --dev')).toBe('dev: it was asked for.');
  });

  test('is dev for a Dojo project', async () => {
    const c = open();
    writeFiles(c.base, {
      'dojo/Scarb.toml': '[package]\nname = "dojo"\nversion = "0.1.0"\nedition = "2024_07"\n',
      'dojo/src/lib.cairo': '',
    });
    c.edit('Scarb.toml', '[dependencies]', '[dependencies]\ndojo = { path = "../dojo" }');
    expect(await noteOf(c)).toMatch(/^dev: this is a Dojo project/);
  });

  test('is that of SCARB_PROFILE, but not if Scarb itself has set dev', async () => {
    const c = open();
    expect(await noteOf(c, '--dry-run', { SCARB_PROFILE: 'dev' })).toMatch(/^dev/);
    const ofScarb = {
      SCARB: 'scarb',
      SCARB_MANIFEST_PATH: `${c.project}/Scarb.toml`,
      SCARB_UI_VERBOSITY: 'normal',
    };
    expect(await noteOf(c, '--dry-run', { ...ofScarb, SCARB_PROFILE: 'dev' })).toMatch(/^release/);
  });

  test("is the baseline's for a gate and its update, and not for the limits", async () => {
    const c = open();
    await c.tune('check --update --dev --size-only');
    for (const line of ['check --size-only', 'check --size-only --update'])
      expect(await noteOf(c, line)).toBe('dev: the baseline was measured in it.');
    expect(await noteOf(c, 'check --limits')).toMatch(/^release/);
  });

  test('is the one that is written', async () => {
    const c = open();
    c.append('Scarb.toml', '\n[cairo]\ninlining-strategy = 0\n');
    await c.sweep('--thresholds default --size --size-only');
    expect(c.read('Scarb.toml')).toMatch(
      /\[profile.release.cairo\]\ninlining-strategy = "default"/,
    );
  });
});
