import { nameClasses, nameOf } from '../core/classes.ts';
import { type ClassExplanation, explainClass } from '../core/explain/explanation.ts';
import { type ContractClass, type Outcome, succeeded } from '../core/measurement.ts';
import type { Variant } from '../core/variant.ts';
import { remove } from '../files/temp.ts';
import { findProgram } from '../toolchain/tools.ts';
import { type DebugBuild, readCode } from './class-code.ts';
import type { ContractOrder } from './contract-build.ts';
import type { Run } from './run.ts';

type Builders = Pick<Run, 'project' | 'env' | 'sandbox' | 'contracts'>;

/** Builds with debug info, whose files last as long as `use`. Classes are named as in `known`. */
export async function withDebugBuild<T>(
  { sandbox, contracts }: Pick<Run, 'sandbox' | 'contracts'>,
  order: Pick<ContractOrder, 'task' | 'variant' | 'members' | 'quick'>,
  known: readonly ContractClass[],
  use: (build: DebugBuild & { shortcuts: readonly string[] }) => Promise<T>,
): Promise<Outcome<T>> {
  const folder = sandbox.newFolder('debug');
  try {
    const built = await contracts.build({ ...order, debugInfo: true, into: folder });
    if (!built.ok) return built;
    const classes = nameClasses(built.value.classes, known);
    return succeeded(await use({ ...built.value, variant: order.variant, classes, folder }));
  } finally {
    remove(folder);
  }
}

/** Of the build's classes, those with these names. */
export async function explainBuild(
  run: Pick<Run, 'project' | 'env' | 'sandbox'>,
  build: DebugBuild,
  names: readonly string[],
): Promise<ClassExplanation[]> {
  const classes = build.classes.filter((built) => names.includes(nameOf(built)));
  const sierraCompiler = findProgram('sierraCompiler', run.env) ?? undefined;
  return (await readCode(run, { ...build, classes }, sierraCompiler)).map(explainClass);
}

/** Explains the classes with these names, of all that are `known`, by one ordinary build. */
export function explainVariant(
  run: Builders,
  variant: Variant,
  known: readonly ContractClass[],
  names: readonly string[],
): Promise<Outcome<ClassExplanation[]>> {
  const builders = names.map((name) => known.find((built) => nameOf(built) === name)?.member);
  const members = run.project.members.filter(({ name }) => builders.includes(name));
  return withDebugBuild(run, { task: 'debug build', variant, members }, known, (build) =>
    explainBuild(run, build, names),
  );
}
