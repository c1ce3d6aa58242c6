import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Env } from '../../core/options.ts';

/** snforge always builds first. This Scarb skips that, so it runs the artifacts that we laid out. */
const SCARB = `#!/bin/sh
for argument; do
  case $argument in
    build) exit 0 ;;
    metadata) [ -n "$SCARB_TUNE_METADATA" ] && exec cat "$SCARB_TUNE_METADATA" ;;
  esac
done
exec "$SCARB_TUNE_SCARB" "$@"
`;

/** Writes that Scarb into `folder`, and gives the environment in which a test runner uses it. */
export function installScarbShim(folder: string, scarb: string): Env {
  const shim = join(folder, 'scarb');
  writeFileSync(shim, SCARB, { mode: 0o700 });
  return { SCARB: shim, SCARB_TUNE_SCARB: scarb, SCARB_TUNE_METADATA: '' };
}
