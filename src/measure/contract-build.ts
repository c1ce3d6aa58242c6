import { join } from 'node:path';
import type { Emit, Job } from '../core/events.ts';
import { type ContractClass, type Outcome, succeeded } from '../core/measurement.ts';
import type { Env } from '../core/options.ts';
import type { Variant } from '../core/variant.ts';
import { remove } from '../files/temp.ts';
import { exitedWith } from '../process/run.ts';
import { type Copy, PRIORITY } from '../sandbox/copies.ts';
import type { Sandbox } from '../sandbox/sandbox.ts';
import { diagnose } from '../toolchain/failure.ts';
import type { Manifest } from '../toolchain/manifest/read.ts';
import { deployableArtifacts, moveArtifacts } from '../toolchain/scarb/artifacts.ts';
import { readClass } from '../toolchain/scarb/classes.ts';
import { renumberClosures } from '../toolchain/scarb/closures.ts';
import { buildArgs, incrementalEnv, type Selection } from '../toolchain/scarb/commands.ts';
import { contractUnits, type Metadata, type Unit } from '../toolchain/scarb/metadata.ts';
import type { Member } from '../toolchain/scarb/project.ts';
import type { Shortcut } from './shortcuts/shortcut.ts';

export interface ContractOrder {
  readonly task: Job['task'];
  readonly variant: Variant;
  readonly members: readonly Member[];
  readonly priority?: number;
  /** Lets it take shortcuts. Else it is an ordinary cold build. */
  readonly quick?: boolean;
  /** The paths of the contracts that are needed, where the members' others are not. */
  readonly wanted?: readonly string[] | undefined;
  /** Has each class say where its statements come from, by the paths of the copy that built it. */
  readonly debugInfo?: boolean;
  readonly manifest?: Manifest | undefined;
  /** The folder to which its files are moved. Else the classes are only weighed. */
  readonly into?: string;
}

/** One call of Scarb, and what it will compile. */
export interface ContractBuild extends Pick<ContractOrder, 'variant' | 'wanted' | 'debugInfo'> {
  readonly copy: Copy;
  readonly args: readonly string[];
  readonly env: Env;
  readonly incremental: boolean;
  readonly members: readonly Pick<Member, 'name' | 'contractTargets'>[];
  readonly metadata: Metadata;
  readonly units: readonly Unit[];
  readonly shortcuts: readonly string[];
}

export interface BuiltContracts {
  readonly classes: readonly ContractClass[];
  /** Those that were taken. */
  readonly shortcuts: readonly string[];
  /** What comes before a path of the user's in the debug info. */
  readonly prefix: string;
}

export type Compile = (build: ContractBuild) => Promise<Outcome<BuiltContracts>>;

export interface ContractBuilder {
  /** A deployable build, with CASM. */
  readonly build: (order: ContractOrder) => Promise<Outcome<BuiltContracts>>;
  /** Ends the use of shortcuts that gave other classes than an ordinary build, and says so. */
  readonly drop: (shortcuts: readonly string[], where: string) => void;
  readonly trusts: (shortcuts: readonly string[]) => boolean;
}

async function compile(scarb: string, build: ContractBuild): ReturnType<Compile> {
  const { copy, shortcuts } = build;
  const finished = await copy.exec(scarb, build.args, {
    ...build.env,
    ...incrementalEnv(build.incremental),
  });
  if (!exitedWith(finished, 0)) return copy.fail(diagnose('sierra', finished));

  const at = (file: string): string => join(copy.artifacts, file);
  const classes: ContractClass[] = [];
  for (const artifact of await deployableArtifacts(copy.artifacts, build.members)) {
    const { path, sierra } = artifact;
    const casm = artifact.casm ?? `${path} CASM`;
    await renumberClosures(at(sierra));
    classes.push({ ...artifact, casm, ...(await readClass(path, at(sierra), at(casm))) });
  }
  return succeeded({ classes, shortcuts, prefix: copy.prefix });
}

export function openContractBuilder(
  { copies, metadataIn }: Pick<Sandbox, 'copies' | 'metadataIn'>,
  scarb: string,
  selection: Selection,
  shortcuts: readonly Shortcut[],
  emit: Emit,
): ContractBuilder {
  const dropped = new Set<string>();

  async function buildIn(copy: Copy, order: ContractOrder): ReturnType<Compile> {
    const { metadata } = metadataIn(copy.prefix);
    const units = contractUnits(metadata, order.members);
    const ordinary: ContractBuild = {
      ...order,
      copy,
      args: buildArgs('contracts', selection, order.members),
      env: {},
      // As in `scarb build`, a later target reads what an earlier one compiled.
      incremental: units.length > 1,
      metadata,
      units,
      shortcuts: [],
    };
    if (!order.quick) return compile(scarb, ordinary);

    let taken: readonly string[] = [];
    const quickly = shortcuts
      .filter(({ name }) => !dropped.has(name))
      .reduceRight<Compile>(
        (next, shortcut) => (build) => shortcut.compile?.(build, next) ?? next(build),
        (build) => {
          taken = build.shortcuts;
          return compile(scarb, build);
        },
      );
    const outcome = await quickly(ordinary);
    if (outcome.ok || taken.length === 0 || outcome.failure.status === 'timed-out') return outcome;
    // The shortcut itself may be what failed, so only an ordinary build can fail a row.
    remove(copy.artifacts);
    return compile(scarb, ordinary);
  }

  return {
    async build(order) {
      const members = order.members.filter((member) => member.contractTargets.length > 0);
      if (members.length === 0) return succeeded({ classes: [], shortcuts: [], prefix: '' });
      return copies.run({ priority: PRIORITY.contracts, ...order }, async (copy) => {
        const outcome = await buildIn(copy, { ...order, members });
        if (outcome.ok && order.into) moveArtifacts(copy.artifacts, order.into);
        return outcome;
      });
    },
    drop(names, where) {
      const fresh = names.filter((name) => !dropped.has(name));
      if (fresh.length === 0) return;
      for (const name of fresh) dropped.add(name);
      emit({
        kind: 'warning',
        text: `At ${where}, an ordinary build gives other classes than one with ${fresh.join(' and ')}. All that was built that way is measured again, by ordinary builds.`,
      });
    },
    trusts: (names) => !names.some((name) => dropped.has(name)),
  };
}
