import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Env } from '../../core/options.ts';

/** Follows a test program's name in that of a copy which lists fewer tests, and compiles alike. */
export const SOME_TESTS = '.some-tests-';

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

/**
 * snforge compiles every class to CASM in every run. The artifacts are links to files that never
 * change, so this compiler keeps each result beside the file that it came from.
 */
const SIERRA_COMPILER = `#!/bin/sh
source=$(readlink "$3" 2>/dev/null) || exec "$SCARB_TUNE_COMPILER" "$@"
source=\${source%${SOME_TESTS}*}
if [ ! -f "$source.casm" ]; then
  "$SCARB_TUNE_COMPILER" "$@" >"$source.$$" || exit
  mv "$source.$$" "$source.casm"
fi
exec cat "$source.casm"
`;

/**
 * Writes the shims into `folder`, and gives the environment in which snforge uses them. With a
 * `metadataFile` it repeats no work; without, only its build is skipped.
 */
export function installShims(
  folder: string,
  tools: { scarb: string; sierraCompiler?: string },
): (metadataFile: string | undefined) => Env {
  const [scarb, sierraCompiler] = [join(folder, 'scarb'), join(folder, 'sierra-compiler')];
  writeFileSync(scarb, SCARB, { mode: 0o700 });
  writeFileSync(sierraCompiler, SIERRA_COMPILER, { mode: 0o700 });
  return (metadataFile) => ({
    SCARB: scarb,
    SCARB_TUNE_SCARB: tools.scarb,
    SCARB_TUNE_METADATA: metadataFile ?? '',
    SCARB_TUNE_COMPILER: tools.sierraCompiler,
    UNIVERSAL_SIERRA_COMPILER: metadataFile ? sierraCompiler : tools.sierraCompiler,
  });
}
