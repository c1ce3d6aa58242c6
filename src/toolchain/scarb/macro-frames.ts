import { withoutConstants } from '../../core/explain/loops.ts';
import { least, memoized } from '../../core/lists.ts';
import type { Frame } from './origins.ts';

// The compiler names what `write!` or `array!` expands to after the macro, as in `write_macro`. In a
// hand-written function, the source tells whose code that is. A function that a derive or an
// attribute wrote has no source, but its other statements have its name and the same place.

const siteOf = ({ origin, line }: Frame): string =>
  `${origin.package} ${origin.file ?? ''}:${line}`;

/** `a::B::<u8>::c[12-34]` is a loop of `a::B::c`. */
function sourceNameOf(emitted: string): string {
  let name = withoutConstants(emitted).replaceAll('::<', '<');
  while (/<[^<>]*>/.test(name)) name = name.replace(/<[^<>]*>/g, '');
  return name.replace(/\[.*/, '');
}

/** The frames of an emitted function's statements, with each macro's code given to the function that uses the macro. */
export function withoutMacroFrames(
  emitted: string,
  stacks: readonly (readonly Frame[])[],
): readonly (readonly Frame[])[] {
  if (!stacks.some((frames) => frames.some(({ isMacro }) => isMacro))) return stacks;
  const generatedAt = memoized<string, { at: number; frame: Frame }[]>(() => []);
  for (const [at, frames] of stacks.entries())
    for (const [depth, frame] of frames.entries())
      if (!frame.isMacro && frame.origin.kind !== 'function')
        generatedAt(`${depth} ${siteOf(frame)}`).push({ at, frame });

  return stacks.map((frames, at) =>
    frames.flatMap((frame, depth) => {
      if (!frame.isMacro) return frame;
      const others = generatedAt(`${depth} ${siteOf(frame)}`);
      const nearest = least(others, (a, b) => Math.abs(a.at - at) - Math.abs(b.at - at));
      if (nearest) return { ...frame, origin: nearest.frame.origin };
      // An inlined function of which only the macro's code is left counts as its caller's.
      return depth === 0
        ? { ...frame, origin: { ...frame.origin, name: sourceNameOf(emitted) } }
        : [];
    }),
  );
}
