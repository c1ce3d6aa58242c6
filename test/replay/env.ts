import { delimiter, dirname, join } from 'node:path';
import which from 'which';

/** The environment in which the tools are a REPLAY, for a project staged in or below `base`. */
export function replayEnv(base) {
  const { PATH, TUNE_RECORD } = process.env;
  return {
    PATH: [join(import.meta.dirname, 'bin'), PATH].join(delimiter),
    SCARB: undefined,
    UNIVERSAL_SIERRA_COMPILER: undefined,
    REPLAY_BASE: base,
    REPLAY_NODE: process.execPath,
    ...(TUNE_RECORD && { REPLAY_REAL_PATH: PATH, REPLAY_REAL_BIN: dirname(which.sync('scarb')) }),
  };
}
