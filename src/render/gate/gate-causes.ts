import type { Cause } from '../../core/gate/causes.ts';
import { counted, grouped, listed } from '../../core/text.ts';

const MOST_SYSCALLS = 3;

/** Such as "2 more events" or "1 fewer event". */
const moreOrFewer = (change: number, one: string, many = `${one}s`): string => {
  const word = change > 0 ? 'more' : 'fewer';
  return counted(Math.abs(change), `${word} ${one}`, `${word} ${many}`);
};

function subjectOf({ cause, count }: Cause): string {
  if (cause === 'events') return count ? moreOrFewer(count, 'event') : 'event data';
  if (cause !== 'storageSlots') return cause;
  if (!count) return 'the price of new storage slots';
  return count > 0 ? counted(count, 'new storage slot') : moreOrFewer(count, 'new storage slot');
}

function countsOf({ syscalls = {}, steps, events }: Cause): string[] {
  const calls = Object.entries(syscalls).map(([name, change]) => moreOrFewer(change, name, name));
  return [
    ...(steps ? [moreOrFewer(steps, 'step')] : []),
    ...(events ? [moreOrFewer(events, 'event')] : []),
    ...(calls.length > MOST_SYSCALLS
      ? [...calls.slice(0, MOST_SYSCALLS), counted(calls.length - MOST_SYSCALLS, 'other syscall')]
      : calls),
  ];
}

/** Such as "2 new storage slots, 804,000; execution, 162,740, with 2 more StorageWrite". Empty if nothing is known. */
export function describeCauses(causes: readonly Cause[] = []): string {
  if (causes.every((cause) => cause.cause === 'other' && countsOf(cause).length === 0)) return '';
  const describe = (cause: Cause): string => {
    const counts = listed(countsOf(cause));
    return `${subjectOf(cause)}, ${grouped(cause.gas)}${counts && `, with ${counts}`}`;
  };
  const [only, ...more] = causes;
  if (only?.cause === 'execution' && more.length === 0)
    return listed(countsOf(only)) || 'Cairo code';
  return causes.map(describe).join('; ');
}
