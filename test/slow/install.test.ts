import { cpSync, existsSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { dirSync } from 'tmp-promise';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { hasToolchain } from '../../bench/stage.ts';
import { remove } from '../../src/files/temp.ts';
import { action, ROOT, runStep } from '../support/action.ts';
import { expectScriptWorks, expectWorking } from '../support/installed.ts';

const real = hasToolchain();
const home = realpathSync(dirSync({ keep: true }).name);
const source = join(home, 'source');

/** No compiler, and none of the settings that the npm which runs these tests has exported. */
const env = {
  ...Object.fromEntries(
    Object.keys(process.env)
      .filter((name) =>
        /^npm_(config_(local_)?prefix|config_loglevel|package|lifecycle)/.test(name),
      )
      .map((name) => [name, undefined]),
  ),
  npm_config_audit: 'false',
  npm_config_prefer_offline: 'true',
  CC: 'false',
  CXX: 'false',
};
const inSource = execa({ cwd: source, env });

beforeAll(async () => {
  const { stdout } = await execa({ cwd: ROOT })`git ls-files --cached --others --exclude-standard`;
  for (const file of stdout
    .split('\n')
    .filter((name) => !name.startsWith('test/') && existsSync(join(ROOT, name)))) {
    cpSync(join(ROOT, file), join(source, file));
  }
  await inSource`git init`;
  await inSource`git add .`;
  await inSource`git -c user.name=test -c user.email=test@example.com commit -m source`;
});
afterAll(() => remove(home));

describe(`installed with no compiler and no system fonts (${real ? 'real toolchain' : 'REPLAY'})`, () => {
  test("the action's first step builds a fresh checkout, and npm pack's tarball of it works", async () => {
    expect(
      (await runStep(action.runs.steps[0], { cwd: home, env, actionPath: source })).exitCode,
    ).toBe(0);
    const { stdout } = await inSource`npm pack --silent`;
    await inSource`npm install --global --prefix ${join(home, 'global')} ./${stdout.split('\n').at(-1)}`;
    await expectWorking(join(home, 'global/bin'), { real });
  });

  test('a git URL works, in a project and globally', async () => {
    const npm = execa({ cwd: home, env });
    const url = `git+file://${source}`;
    await npm`npm install --prefix ${join(home, 'local')} --allow-git=root ${url}`;
    await expectWorking(join(home, 'local/node_modules/.bin'), { real });
    await expectScriptWorks(join(home, 'local/node_modules'), { real });

    const globally = [
      'install',
      '--global',
      '--prefix',
      join(home, 'git'),
      '--allow-git=root',
      url,
    ];
    await expect(npm('npm', globally)).rejects.toThrow('add --install-links');
    await npm('npm', [...globally, '--install-links']);
    await expectWorking(join(home, 'git/bin'), { real });
  });
});
