import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Gas } from '../../../core/measurement.ts';
import { SOME_TESTS } from '../../../toolchain/snforge/shims.ts';
import type { TestOrder } from '../../tests/link-artifacts.ts';
import type { ShortcutContext } from '../context.ts';
import type { Shortcut } from '../shortcut.ts';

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

/** Saves snforge from compiling the tests and the unchanged classes again for each variant. */
export function reusedCasm({
  sandbox,
  tools,
  manyVariants,
}: ShortcutContext): Shortcut<TestOrder, Gas> | undefined {
  if (!manyVariants || !tools?.sierraCompiler) return undefined;
  const script = join(sandbox.newFolder('shims'), 'sierra-compiler');
  writeFileSync(script, SIERRA_COMPILER, { mode: 0o700 });
  const env = { SCARB_TUNE_COMPILER: tools.sierraCompiler.path, UNIVERSAL_SIERRA_COMPILER: script };
  return {
    name: 'reused CASM',
    run(order, next, markUsed) {
      markUsed();
      return next({ ...order, env });
    },
  };
}
