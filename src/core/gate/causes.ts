import { z } from 'zod';
import { sum, unique } from '../lists.ts';
import { count } from '../measurement.ts';
import { compareText } from '../text.ts';

/** What one test's gas was spent on. A part has no gas if snforge hides it, or its price is not known. */
export const spentSchema = z.object({
  executionGas: count.optional(),
  eventGas: count.optional(),
  storageSlotGas: count.optional(),
  storageSlots: count.optional(),
  events: count.optional(),
  steps: count.optional(),
  syscalls: z.record(z.string(), count).optional(),
});
export type Spent = z.infer<typeof spentSchema>;

const syscalls = z.record(z.string(), z.int()).describe('The change in calls of each syscall');

export const causeSchema = z.object({
  cause: z.enum(['storageSlots', 'execution', 'events', 'other']),
  count: z.int().optional().describe('The change in new storage slots, or in events'),
  gas: z.int().describe("The causes' gas adds up to the change"),
  syscalls: syscalls.optional(),
  steps: z.int().optional().describe('The change in Cairo steps'),
  events: z.int().optional().describe('On other: the change in events, whose price is not known'),
});
export type Cause = z.infer<typeof causeSchema>;

/** The syscalls whose number of calls changed, the largest change first. */
function syscallChanges({ syscalls: before }: Spent, { syscalls: after }: Spent) {
  if (!before || !after) return undefined;
  const changes = unique([...Object.keys(before), ...Object.keys(after)])
    .map((name) => [name, (after[name] ?? 0) - (before[name] ?? 0)] as const)
    .filter(([, change]) => change !== 0)
    .sort(([a, first], [b, second]) => Math.abs(second) - Math.abs(first) || compareText(a, b));
  return changes.length > 0 ? Object.fromEntries(changes) : undefined;
}

const withoutUndefined = (cause: Cause): Cause =>
  Object.fromEntries(
    Object.entries<unknown>(cause).filter(([, value]) => value !== undefined),
  ) as Cause;

/** Divides a change of a test's gas among its causes, the largest first. What has no price is `other`. */
export function causesOf(change: number, before: Spent = {}, after: Spent = {}): Cause[] {
  const changeOf = (part: Exclude<keyof Spent, 'syscalls'>): number | undefined =>
    before[part] === undefined || after[part] === undefined
      ? undefined
      : after[part] - before[part];
  const [slotGas, executionGas, eventGas] = [
    changeOf('storageSlotGas'),
    changeOf('executionGas'),
    changeOf('eventGas'),
  ];
  const work = { syscalls: syscallChanges(before, after), steps: changeOf('steps') || undefined };
  const events = changeOf('events');

  const priced: Cause[] = [];
  if (slotGas)
    priced.push({ cause: 'storageSlots', count: changeOf('storageSlots'), gas: slotGas });
  if (executionGas) priced.push({ cause: 'execution', gas: executionGas, ...work });
  if (eventGas) priced.push({ cause: 'events', count: events, gas: eventGas });
  priced.sort((a, b) => Math.abs(b.gas) - Math.abs(a.gas));

  const other: Cause = {
    cause: 'other',
    gas: change - sum(priced.map(({ gas }) => gas)),
    ...(executionGas === undefined && work),
    events: (eventGas === undefined && events) || undefined,
  };
  return [...priced, ...(other.gas === 0 ? [] : [other])].map(withoutUndefined);
}
