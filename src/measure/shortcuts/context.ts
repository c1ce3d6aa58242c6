import type { Sandbox, SandboxRequest } from '../../sandbox/sandbox.ts';
import type { TestTools } from '../tests/tools.ts';

/** What a shortcut is made from. */
export interface ShortcutContext extends SandboxRequest {
  readonly sandbox: Sandbox;
  readonly tools: TestTools | undefined;
  /** Whether enough variants will be built to repay a shortcut's set-up and its check. */
  readonly manyVariants: boolean;
  /** As in `RunPlan`. */
  readonly suiteInParts?: boolean | undefined;
}
