import { cpSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'vitest';
import { ROOT } from '../support/action.ts';
import { scratch } from '../support/case.ts';
import { expectWorking } from '../support/installed.ts';

// Laid out as npm would, but with no npm: `npm run test:install` makes the real installs.
test('the published files work with the declared dependencies alone (REPLAY)', async () => {
  const { files, dependencies, bin } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  const home = scratch();
  for (const name of ['package.json', ...files.filter((name) => !name.startsWith('docs/'))]) {
    cpSync(join(ROOT, name), join(home, name), { recursive: true });
  }
  for (const folder of ['bin', 'node_modules']) mkdirSync(join(home, folder));
  for (const name of Object.keys(dependencies)) {
    symlinkSync(join(ROOT, 'node_modules', name), join(home, 'node_modules', name));
  }
  symlinkSync(join(home, bin['scarb-tune']), join(home, 'bin/scarb-tune'));
  await expectWorking(join(home, 'bin'));
});
