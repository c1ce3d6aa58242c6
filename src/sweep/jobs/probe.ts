import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { exitedWith } from '../../process/run.ts';
import { writeInside } from '../../files/copy.ts';
import { remove } from '../../files/temp.ts';
import { LOCK_FILE, MANIFEST, type Table } from '../../toolchain/manifest/read.ts';
import { forProfile } from '../../toolchain/manifest/settings.ts';
import { probeArgs } from '../../toolchain/scarb/commands.ts';
import { contractUnits, METADATA_ARGS } from '../../toolchain/scarb/metadata.ts';
import { isFaithful, PROBE, probeManifest } from '../../toolchain/scarb/probe.ts';
import type { Member } from '../../toolchain/scarb/project.ts';
import type { Lab } from '../lab/lab.ts';
import { forEveryCopy } from '../lab/resolve.ts';
import { writeManifest } from '../lab/snapshot.ts';
import type { Copy } from '../lab/workshop.ts';
import type { Probe } from './contract-builds.ts';
import { PRIORITY } from './orders.ts';

/** A way to build these contracts of `home` alone, if Scarb resolves it as it does the project. */
export async function openProbe(
  lab: Lab,
  home: Member,
  contracts: readonly string[],
): Promise<Probe | undefined> {
  const { project, options } = lab;
  const folder = join(project.root, `.${PROBE}`);
  const own = (copy: Copy) => {
    const { metadata } = lab.metadataIn(copy.prefix);
    return { metadata, unit: contractUnits(metadata, [home])[0] };
  };
  const command = (copy: Copy, words: readonly string[]) => ({
    args: probeArgs(join(copy.prefix, folder, MANIFEST), options, words),
    env: { SCARB_TARGET_DIR: dirname(copy.artifacts) },
  });

  /** The probe stands in the copy only for as long as `use` takes. */
  async function inPlace<T>(
    copy: Copy,
    root: Table,
    use: () => Promise<T>,
  ): Promise<T | undefined> {
    const { metadata, unit } = own(copy);
    if (!unit) return undefined;
    const at = (...parts: string[]): string => join(copy.prefix, ...parts);
    const table = home.root === project.root ? root : lab.snapshot.relocated(home.manifest);
    const manifest = probeManifest({
      root: { folder: project.root, table: root },
      home: { folder: home.root, table, name: home.name },
      unit,
      metadata,
      contracts,
    });
    mkdirSync(at(folder, 'src'), { recursive: true });
    try {
      writeManifest(copy.prefix, join(folder, MANIFEST), manifest);
      writeInside(copy.prefix, at(folder, 'src/lib.cairo'), '');
      if (existsSync(at(project.root, LOCK_FILE)))
        writeInside(copy.prefix, at(folder, LOCK_FILE), readFileSync(at(project.root, LOCK_FILE)));
      // Only a library can be depended on.
      if (!home.isLibrary) writeManifest(copy.prefix, home.manifest.path, { ...table, lib: {} });
      return await use();
    } finally {
      writeManifest(copy.prefix, home.manifest.path, table);
      remove(at(folder));
    }
  }

  const job = { task: 'probe set-up', strategy: lab.conditions.current } as const;
  const metadataIn = await lab.submit(job, PRIORITY.survey, (copy) => {
    const root = forProfile(lab.root, options.profile);
    writeManifest(copy.prefix, project.manifest.path, root);
    return inPlace(copy, root, async () => {
      const { args, env } = command(copy, METADATA_ARGS);
      const finished = await copy.exec(project.scarb.path, args, env);
      if (!exitedWith(finished, 0)) return undefined;
      const found = forEveryCopy(finished.stdout, copy);
      const [probed] = contractUnits(found(copy.prefix).metadata, [{ name: PROBE }]);
      const { unit } = own(copy);
      return probed && unit && isFaithful(probed, unit) ? found : undefined;
    });
  });
  if (!metadataIn) return undefined;

  return (copy, root, build) =>
    inPlace(copy, root, () => {
      const { metadata } = metadataIn(copy.prefix);
      return build({
        ...command(copy, ['build']),
        members: [{ name: home.name, contractTargets: [PROBE] }],
        metadata,
        units: contractUnits(metadata, [{ name: PROBE }]),
      });
    });
}
