import { memoized, once } from '../../core/lists.ts';
import { type Module, openCrate } from '../cairo/modules.ts';
import { CORE_CRATES } from '../cairo/resolve.ts';
import type { Metadata, Unit } from '../scarb/metadata.ts';

const EDITIONS_WITHOUT_VISIBILITY = ['2023_01', '2023_10'];

type Component = Unit['components_data'][number];

/** The root module of one crate of a compilation unit, linked to its dependencies. */
export function openUnit(
  unit: Unit,
  crate: string,
  { packages }: Pick<Metadata, 'packages'>,
  read: (file: string) => string | undefined,
): Module | undefined {
  const components = unit.components_data.filter(({ name }) => !CORE_CRATES.includes(name));
  const rootOf = memoized((component: Component): Module => {
    const { edition } = packages.find(({ id }) => id === component.package) ?? {};
    const isDependency = (other: Component): boolean =>
      other !== component && (component.dependencies?.some(({ id }) => id === other.id) ?? true);
    return openCrate({
      name: component.name,
      rootFile: component.source_path,
      ignoresVisibility: EDITIONS_WITHOUT_VISIBILITY.includes(edition ?? '2023_01'),
      dependencies: once(() => components.filter(isDependency).map(rootOf)),
      read,
    });
  });
  const main = components.find(({ name }) => name === crate);
  return main && rootOf(main);
}
