import { join } from 'node:path';
import { type ContractClass, type Outcome, succeeded } from '../../core/measurement.ts';
import type { Env } from '../../core/options.ts';
import type { Variant } from '../../core/variant.ts';
import { exitedWith } from '../../process/run.ts';
import type { Copy, Order } from '../../sandbox/copies.ts';
import type { Sandbox } from '../../sandbox/sandbox.ts';
import { diagnose } from '../../toolchain/failure.ts';
import { deployableArtifacts, moveArtifacts } from '../../toolchain/scarb/artifacts.ts';
import { readClass } from '../../toolchain/scarb/classes.ts';
import { renumberClosures } from '../../toolchain/scarb/closures.ts';
import { buildArgs, incrementalEnv, type Selection } from '../../toolchain/scarb/commands.ts';
import { libfuncWarnings, unlistedLibfuncOf } from '../../toolchain/scarb/libfuncs.ts';
import { contractUnits, type Metadata, type Unit } from '../../toolchain/scarb/metadata.ts';
import type { Member } from '../../toolchain/scarb/project.ts';
import type { ShortcutOutcome, WithShortcuts } from '../shortcuts/shortcut.ts';

/** What one job builds. */
export interface ScarbOrder extends Order {
  readonly variant: Variant;
  readonly members: readonly Member[];
  /** The paths of the contracts that are needed. Undefined if all of the members' contracts are. */
  readonly contracts: readonly string[] | undefined;
  /** Rules out every shortcut. */
  readonly ordinary: boolean;
  /** The folder to which the built files are moved. */
  readonly into: string;
}

/** One call of Scarb, and what it will compile. A shortcut passes on a changed one. */
export interface ScarbCall extends Pick<ScarbOrder, 'variant' | 'contracts' | 'debugInfo'> {
  readonly copy: Copy;
  readonly args: readonly string[];
  readonly env: Env;
  readonly incremental: boolean;
  readonly members: readonly Pick<Member, 'name' | 'contractTargets'>[];
  readonly metadata: Metadata;
  readonly units: readonly Unit[];
}

export interface BuiltContracts {
  readonly classes: readonly ContractClass[];
  /** The prefix of the copy that built them. Paths in their debug info start with it. */
  readonly prefix: string;
  readonly seconds: number;
}

/** Runs `scarb build` in a copy, with CASM. */
export type ScarbBuild = (order: ScarbOrder) => Promise<ShortcutOutcome<BuiltContracts>>;

async function compile(scarb: string, call: ScarbCall): Promise<Outcome<BuiltContracts>> {
  const { copy } = call;
  const finished = await copy.exec(scarb, call.args, {
    ...call.env,
    ...incrementalEnv(call.incremental),
  });
  if (!exitedWith(finished, 0)) return copy.fail(diagnose('sierra', finished));

  const at = (file: string): string => join(copy.artifacts, file);
  const warnings = libfuncWarnings(finished.output);
  const classes: ContractClass[] = [];
  for (const artifact of await deployableArtifacts(copy.artifacts, call.members)) {
    const { path, sierra } = artifact;
    const casm = artifact.casm ?? `${path} CASM`;
    await renumberClosures(at(sierra));
    const unlistedLibfunc = await unlistedLibfuncOf(warnings, artifact, at(sierra));
    classes.push({
      ...artifact,
      casm,
      unlistedLibfunc,
      ...(await readClass(path, at(sierra), at(casm))),
    });
  }
  return succeeded({ classes, prefix: copy.prefix, seconds: copy.seconds() });
}

export function scarbBuilder(
  { copies, metadataIn }: Sandbox,
  scarb: string,
  selection: Selection,
  withShortcuts: WithShortcuts<ScarbCall, BuiltContracts>,
): ScarbBuild {
  const ordinary = (call: ScarbCall) => compile(scarb, call);
  return (order) =>
    copies.run(order, async (copy) => {
      const { metadata } = metadataIn(copy.prefix);
      const units = contractUnits(metadata, order.members);
      const call: ScarbCall = {
        ...order,
        copy,
        args: buildArgs('contracts', selection, order.members),
        env: {},
        // As in `scarb build`, a later target reads what an earlier one compiled.
        incremental: units.length > 1,
        metadata,
        units,
      };
      const outcome = order.ordinary
        ? { ...(await ordinary(call)), shortcuts: [] }
        : await withShortcuts(ordinary, call);
      if (outcome.ok) moveArtifacts(copy.artifacts, order.into);
      return outcome;
    });
}
