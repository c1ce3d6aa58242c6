import { uniqueBy } from '../../../core/lists.ts';
import {
  documentIn,
  membersOf,
  type Metadata,
  testTargetName,
} from '../../../toolchain/scarb/metadata.ts';

/** What Scarb would print if each of these test targets had more like it, with these names. */
export function withMoreTestTargets(
  stdout: string,
  names: ReadonlyMap<string, readonly string[]>,
): string {
  const document = documentIn(stdout) as Metadata;
  for (const { targets } of membersOf(document)) {
    const tests = uniqueBy(
      targets.filter(({ kind }) => kind === 'test'),
      testTargetName,
    );
    for (const target of tests)
      for (const name of names.get(testTargetName(target)) ?? [])
        targets.push({ ...target, name, params: { ...target.params, 'group-id': name } });
  }
  return `${JSON.stringify(document).replace(/("fuzzer_seed":)"(\d+)"/g, '$1$2')}\n`;
}
