import type { Resources } from '../../core/calls/resources.ts';

/** The indented lines right under a result line. A test's own prints never come between. */
const BLOCK = /^.*\n((?: {8}.*\n)+)/;

/** Reads what `--detailed-resources` prints. `rest` is the output after the test's name. */
export function readResources(rest: string): Resources | undefined {
  const block = BLOCK.exec(rest)?.[1] ?? '';
  const syscalls = /^ +syscalls: \((.*)\)$/m.exec(block)?.[1];
  if (syscalls === undefined) return undefined;
  const figure = (label: string): number | undefined => {
    const text = new RegExp(`^ +${label}: (\\d+)$`, 'm').exec(block)?.[1];
    return text === undefined ? undefined : Number(text);
  };
  const events = /^ +events: \(count: (\d+), keys: (\d+), data size: (\d+)\)/m.exec(block);
  const [count = 0, keys = 0, data = 0] = events?.slice(1).map(Number) ?? [];
  return {
    sierraGas: figure('sierra gas'),
    steps: figure('steps'),
    syscalls: Object.fromEntries(
      [...syscalls.matchAll(/(\w+): (\d+)/g)].map(([, name = '', calls]) => [name, Number(calls)]),
    ),
    events: events ? { count, keys, data } : undefined,
  };
}
