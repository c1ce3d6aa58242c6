import { execaSync } from 'execa';
import { beforeEach } from 'vitest';
import { hasToolchain, TOOL_ENV } from '../../bench/stage.ts';

const MISSING = 'needs scarb, snforge and universal-sierra-compiler: run `scarb-tune setup`';

/** Without the real tools, the tests around this call are skipped. Under `npm run test:e2e` they fail. */
export const needsToolchain = () =>
  beforeEach(({ skip }) => {
    if (hasToolchain()) return;
    if (process.env.TUNE_REQUIRE_TOOLCHAIN) throw new Error(`This test ${MISSING}`);
    skip(MISSING);
  });

export const realVersionOf = (tool) =>
  execaSync(tool, ['--version'], { env: TOOL_ENV }).stdout.split(/\s/)[1];
