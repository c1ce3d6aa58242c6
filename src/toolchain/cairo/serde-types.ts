import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { memoized, once } from '../../core/lists.ts';
import { lastSegment } from '../../core/names.ts';
import type { SourcePackage } from './source-file.ts';

/** Whether a struct or an enum outside the core library has a `Serde`, or the user can derive one. */
export type SerdeOf = (path: string) => 'present' | 'derivable' | 'missing';

const COMMENT = /\/\/.*/g;
const DECLARATION = /((?:#\[[^\]]*\]\s*)*)(?:pub(?:\(\w+\))?\s+)?\b(?:struct|enum)\s+(\w+)/g;
const SERDE_IMPL = /\bSerde(?:Impl)?(?:::)?<\s*(?:\w+::)*(\w+)/g;

function sourceOf({ root }: SourcePackage): string {
  const folder = join(root, 'src');
  if (!existsSync(folder)) return '';
  return readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .map((name) => join(folder, name))
    .filter(
      (file) => file.endsWith('.cairo') && statSync(file, { throwIfNoEntry: false })?.isFile(),
    )
    .map((file) => readFileSync(file, 'utf8').replace(COMMENT, ''))
    .join('\n');
}

/** Types go by their package and their last name. A type that a macro wrote is taken to have a `Serde`. */
export function serdeReader(packages: readonly SourcePackage[]): SerdeOf {
  const textOf = memoized(sourceOf);
  const declarationsIn = memoized((owner: SourcePackage) => [
    ...textOf(owner).matchAll(DECLARATION),
  ]);
  const implemented = once(() => {
    const texts = packages.filter(({ name }) => name !== 'core').map(textOf);
    return new Set(
      texts.flatMap((text) => Array.from(text.matchAll(SERDE_IMPL), ([, name]) => name)),
    );
  });
  return memoized((path) => {
    const [owner, type] = [
      packages.find(({ name }) => path.startsWith(`${name}::`)),
      lastSegment(path),
    ];
    const declared = owner ? declarationsIn(owner).filter(([, , name]) => name === type) : [];
    const isDerived = declared.some(([, attributes]) => attributes?.includes('Serde'));
    if (declared.length === 0 || isDerived || implemented().has(type)) return 'present';
    return owner?.isEditable ? 'derivable' : 'missing';
  });
}
