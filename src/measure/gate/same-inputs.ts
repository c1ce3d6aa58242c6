import { mayReadFiles } from '../../toolchain/snforge/file-readers.ts';
import type { Run } from '../run.ts';

/** Whether every build and every test of the two sides is sure to give the same results. */
export function haveSameInputs(base: Run, head: Run): boolean {
  // A build script can read anything.
  if (head.project.members.some(({ hasBuildScript }) => hasBuildScript)) return false;
  if (base.cache.inputs !== head.cache.inputs) return false;
  return base.cache.files === head.cache.files || !mayReadFiles(head.sandbox.metadata);
}
