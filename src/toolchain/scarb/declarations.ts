import type { Body, Declarations } from '../../core/explain/class-code.ts';
import { memoized, sum } from '../../core/lists.ts';
import type { SierraFelts } from './sierra-felts.ts';
import { type SierraProgram, typeArgumentsOf } from './sierra-program.ts';
import { typeSizes } from './statement-sizes.ts';

/** A body whose `declarations` are not known yet. */
export interface DraftBody extends Body {
  /** The ids of the libfuncs that its own statements use. */
  readonly libfuncs: readonly number[];
  readonly inlined: readonly DraftBody[];
}

const GATE = /^(AddModGate|SubModGate|MulModGate|InverseGate|CircuitInput)$/;
const FELTS_PER_GATE = 3;

/** The given types, and all that they are made of. */
function typesUnder({ type_declarations }: SierraProgram, types: Iterable<number>): Set<number> {
  const found = new Set(types);
  for (const type of found)
    for (const inner of typeArgumentsOf(type_declarations[type])) found.add(inner);
  return found;
}

/** The constant data and circuit tables: the CASM felts that each libfunc puts at the end of the class, and their types. */
function dataIn(program: SierraProgram): { casmFelts: number[]; types: Set<number> } {
  const sizeOf = typeSizes(program);
  const kindOf = (type: number): string =>
    program.type_declarations[type]?.long_id.generic_id ?? '';
  const types = new Set<number>();
  const casmFelts = program.libfunc_declarations.map((libfunc) => {
    const { generic_id: name } = libfunc.long_id;
    if (name !== 'const_as_box' && name !== 'get_circuit_descriptor') return 0;
    const [type = 0] = typeArgumentsOf(libfunc);
    const parts = [...typesUnder(program, [type])];
    const gates = parts.filter((part) => GATE.test(kindOf(part)));
    for (const part of [...gates, ...parts.filter((one) => kindOf(one) === 'Const')])
      types.add(part);
    if (name === 'get_circuit_descriptor') return 1 + FELTS_PER_GATE * gates.length;
    return sum(typeArgumentsOf(program.type_declarations[type]).slice(0, 1).map(sizeOf));
  });
  return { casmFelts, types };
}

/** Inlined code of the core library, or with no location, leaves its declarations to its caller. */
const isCore = ({ origin }: Body): boolean =>
  origin.owner === 'core' || origin.owner === 'compiler';

const libfuncsOf = (body: DraftBody): number[] => [
  ...body.libfuncs,
  ...body.inlined.filter(isCore).flatMap(libfuncsOf),
];

/** The inlined bodies that are not from the core library, at any depth. */
const inlinedOutsideCore = (body: DraftBody): DraftBody[] =>
  body.inlined.flatMap((inner) => [
    ...(isCore(inner) ? [] : [inner]),
    ...inlinedOutsideCore(inner),
  ]);

/**
 * Groups a program's declarations by the bodies that use them. `types` are those of a function's
 * signature. `finish` gives a body with the groups that it uses.
 */
export function groupDeclarations(
  program: SierraProgram,
  sierra: SierraFelts,
  functions: readonly { body: DraftBody; types: readonly number[] }[],
): { declarations: Declarations[]; finish: (body: DraftBody) => Body } {
  const users = functions.flatMap((whole) => [
    whole,
    ...inlinedOutsideCore(whole.body).map((body) => ({ body, types: [] })),
  ]);
  const libfuncUsers = program.libfunc_declarations.map((): number[] => []);
  const typeUsers = program.type_declarations.map((): number[] => []);
  for (const [user, { body, types }] of users.entries()) {
    const libfuncs = [...new Set(libfuncsOf(body))];
    const named = libfuncs.flatMap((id) => typeArgumentsOf(program.libfunc_declarations[id]));
    for (const id of libfuncs) libfuncUsers[id]?.push(user);
    for (const id of typesUnder(program, [...types, ...named])) typeUsers[id]?.push(user);
  }

  const data = dataIn(program);
  const groups = new Map<string, Declarations & { usedBy: readonly number[] }>();
  const add = (usedBy: readonly number[], isData: boolean, casm = 0, sierraFelts = 0): void => {
    const key = `${String(isData)} ${usedBy.join()}`;
    const group = groups.get(key) ?? { casm: 0, sierra: 0 };
    groups.set(key, {
      usedBy,
      isData,
      casm: group.casm + casm,
      sierra: group.sierra + sierraFelts,
    });
  };
  for (const [id, usedBy] of libfuncUsers.entries())
    add(usedBy, data.casmFelts[id] !== 0, data.casmFelts[id], sierra.libfuncs[id]);
  for (const [id, usedBy] of typeUsers.entries())
    add(usedBy, data.types.has(id), 0, sierra.types[id]);

  const groupsOf = memoized<DraftBody | undefined, number[]>(() => []);
  for (const [index, { usedBy }] of [...groups.values()].entries())
    for (const user of usedBy) groupsOf(users[user]?.body).push(index);
  const finish = (draft: DraftBody): Body => ({
    origin: draft.origin,
    instance: draft.instance,
    casmFelts: draft.casmFelts,
    sierraFelts: draft.sierraFelts,
    calls: draft.calls,
    callLines: draft.callLines,
    inlinedAt: draft.inlinedAt,
    declarations: groupsOf(draft),
    inlined: draft.inlined.map(finish),
  });
  return {
    declarations: [...groups.values()].map(({ casm, sierra: felts, isData }) => ({
      casm,
      sierra: felts,
      isData,
    })),
    finish,
  };
}
