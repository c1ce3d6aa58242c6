import { join } from 'node:path';
import type { Job } from '../core/events.ts';
import { type ContractClass, type Outcome, succeeded } from '../core/measurement.ts';
import { lastSegment } from '../core/names.ts';
import type { Env } from '../core/options.ts';
import type { Variant } from '../core/variant.ts';
import { exitedWith } from '../process/run.ts';
import type { Copy, Order } from '../sandbox/copies.ts';
import type { Sandbox } from '../sandbox/sandbox.ts';
import { diagnose } from '../toolchain/failure.ts';
import { deployableArtifacts, moveArtifacts } from '../toolchain/scarb/artifacts.ts';
import { readClass } from '../toolchain/scarb/classes.ts';
import { renumberClosures } from '../toolchain/scarb/closures.ts';
import { buildArgs, incrementalEnv, type Selection } from '../toolchain/scarb/commands.ts';
import { unlistedLibfuncs } from '../toolchain/scarb/libfuncs.ts';
import { contractUnits, type Metadata, type Unit } from '../toolchain/scarb/metadata.ts';
import type { Member } from '../toolchain/scarb/project.ts';
import type { Quick, Shortcuts } from './shortcuts/shortcut.ts';

export interface ContractOrder extends Pick<Order, 'timeLimit'> {
  readonly task: Job['task'];
  readonly priority: number;
  readonly variant: Variant;
  readonly members: readonly Member[];
  /** Lets it take shortcuts. Else it is an ordinary cold build. */
  readonly quick: boolean;
  /** The paths of the contracts that are needed, where the members' others are not. */
  readonly only: readonly string[] | undefined;
  /** Has each class say where its statements come from, by the paths of the copy that built it. */
  readonly debugInfo: boolean;
  /** The folder to which its files are moved. */
  readonly into: string;
}

/** One call of Scarb, and what it will compile. */
export interface ContractBuild extends Pick<ContractOrder, 'variant' | 'only' | 'debugInfo'> {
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
  /** What comes before a path of the user's in the debug info. */
  readonly prefix: string;
  readonly seconds: number;
}

/** Makes a deployable build, with CASM. */
export type BuildContracts = (order: ContractOrder) => Promise<Quick<BuiltContracts>>;

async function compile(scarb: string, build: ContractBuild): Promise<Outcome<BuiltContracts>> {
  const { copy } = build;
  const finished = await copy.exec(scarb, build.args, {
    ...build.env,
    ...incrementalEnv(build.incremental),
  });
  if (!exitedWith(finished, 0)) return copy.fail(diagnose('sierra', finished));

  const at = (file: string): string => join(copy.artifacts, file);
  const unlisted = unlistedLibfuncs(finished.output);
  const classes: ContractClass[] = [];
  for (const artifact of await deployableArtifacts(copy.artifacts, build.members)) {
    const { path, sierra } = artifact;
    const casm = artifact.casm ?? `${path} CASM`;
    await renumberClosures(at(sierra));
    const unlistedLibfunc = unlisted.get(lastSegment(path));
    classes.push({
      ...artifact,
      casm,
      unlistedLibfunc,
      ...(await readClass(path, at(sierra), at(casm))),
    });
  }
  return succeeded({ classes, prefix: copy.prefix, seconds: copy.seconds() });
}

export function contractBuilder(
  { copies, metadataIn }: Pick<Sandbox, 'copies' | 'metadataIn'>,
  scarb: string,
  selection: Selection,
  shortcuts: Pick<Shortcuts, 'through'>,
): BuildContracts {
  const ordinary = (build: ContractBuild) => compile(scarb, build);
  return (order) =>
    copies.run(order, async (copy) => {
      const { metadata } = metadataIn(copy.prefix);
      const units = contractUnits(metadata, order.members);
      const build: ContractBuild = {
        ...order,
        copy,
        args: buildArgs('contracts', selection, order.members),
        env: {},
        // As in `scarb build`, a later target reads what an earlier one compiled.
        incremental: units.length > 1,
        metadata,
        units,
      };
      const outcome = order.quick
        ? await shortcuts.through(({ buildContracts }) => buildContracts, ordinary, build)
        : { ...(await ordinary(build)), shortcuts: [] };
      if (outcome.ok) moveArtifacts(copy.artifacts, order.into);
      return outcome;
    });
}
