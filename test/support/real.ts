import { execaSync } from 'execa';
import { beforeEach } from 'vitest';
import { hasToolchain, TOOL_ENV } from '../../bench/stage.ts';

/** Without the real tools, the tests around this call fail. */
export const needsToolchain = () =>
  beforeEach(() => {
    if (hasToolchain()) return;
    throw new Error(
      'This test needs scarb, snforge and universal-sierra-compiler: run `scarb-tune setup`',
    );
  });

export const realVersionOf = (tool) =>
  execaSync(tool, ['--version'], { env: TOOL_ENV }).stdout.split(/\s/)[1];
