import { sum } from '../lists.ts';
import { apportion } from './apportion.ts';
import {
  bodiesOf,
  type Body,
  type ClassCode,
  type EmittedFunction,
  sierraScaleOf,
} from './class-code.ts';

/** A body whose felts include its share of the declarations that it uses. */
export interface SharedBody extends Body {
  /** The part of its CASM felts that is constant data or a circuit's table. */
  readonly dataFelts: number;
  readonly inlined: readonly SharedBody[];
}

/** Gives each body an equal share of each declaration that it uses. The felts still add up to the class. */
export function withDeclarations({
  functions,
  declarations,
}: ClassCode): (EmittedFunction & { body: SharedBody })[] {
  const users = declarations.map((): Body[] => []);
  for (const body of functions.flatMap((emitted) => bodiesOf(emitted.body)))
    for (const index of body.declarations) users[index]?.push(body);

  const shares = new Map<Body, { casm: number; sierra: number }>();
  for (const [index, { casm, sierra }] of declarations.entries()) {
    const bodies = users[index] ?? [];
    const casmShares = apportion(
      casm,
      bodies.map(() => 1),
    );
    for (const [at, body] of bodies.entries()) {
      const share = shares.get(body) ?? { casm: 0, sierra: 0 };
      shares.set(body, {
        casm: share.casm + (casmShares[at] ?? 0),
        sierra: share.sierra + sierra / bodies.length,
      });
    }
  }
  const sharedOut = sum([...shares.values()].map(({ casm }) => casm));

  function withShare(body: Body, scale: number): SharedBody {
    const { casm, sierra } = shares.get(body) ?? { casm: 0, sierra: 0 };
    return {
      ...body,
      dataFelts: casm,
      casmFelts: body.casmFelts + (body.origin.kind === 'constants' ? -sharedOut : casm),
      sierraFelts: body.sierraFelts * scale + sierra,
      inlined: body.inlined.map((inner) => withShare(inner, scale)),
    };
  }
  return functions.map((emitted) => ({
    ...emitted,
    body: withShare(emitted.body, sierraScaleOf(emitted)),
  }));
}
