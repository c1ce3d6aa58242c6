import { entryPointName } from '../../core/calls/call-gas.ts';
import { CALLING } from '../../core/gas-report/costs.ts';
import type {
  GasAdvice,
  EntryPointReport,
  GasReport,
  LineGas,
} from '../../core/gas-report/report.ts';
import { unique } from '../../core/lists.ts';
import { lastSegment } from '../../core/names.ts';
import { counted, grouped, listed } from '../../core/text.ts';

/** The parts of a call's gas, in the order in which they are shown. */
export const PARTS = [
  { key: 'code', title: 'Code', short: 'Code', label: 'Cairo code' },
  { key: 'storageReads', title: 'Reads', short: 'Read', label: 'Storage reads' },
  { key: 'storageWrites', title: 'Writes', short: 'Write', label: 'Storage writes' },
  { key: 'calls', title: 'Other calls', short: 'Call', label: 'Other calls' },
  { key: 'events', title: 'Events', short: 'Event', label: 'Events' },
  { key: 'other', title: 'Other', short: 'Other', label: 'Other' },
] as const;

/** Each with a form for a narrow terminal. */
const SYSCALL_WORDS: Partial<Record<string, readonly [long: string, short: string]>> = {
  StorageRead: ['storage read', 'read'],
  StorageWrite: ['storage write', 'write'],
  EmitEvent: ['event', 'event'],
  GetExecutionInfo: ['execution info call', 'info call'],
  SendMessageToL1: ['L1 message', 'L1 message'],
};

export function namerOf({ entryPoints }: GasReport): (row: EntryPointReport) => string {
  const contracts = unique(entryPoints.map(({ contract }) => contract));
  return (row) => entryPointName(row, contracts);
}

export const subjectOf = ({ entryPoints, tests, profile }: GasReport): string =>
  `${counted(entryPoints.length, 'entry point')}; ${counted(tests, 'test')}; ${profile} profile`;

export function shareOf(part: number, whole: number): string {
  if (part === 0) return '-';
  return part / whole < 0.005 ? '<1%' : `${Math.round((100 * part) / whole)}%`;
}

export const syscallWords = (syscalls: Readonly<Record<string, number>>, short = false): string[] =>
  Object.entries(syscalls).map(([name, count]) =>
    counted(count, SYSCALL_WORDS[name]?.[Number(short)] ?? `${name} syscall`),
  );

/** Such as "3 storage writes". A line with no syscall is told by its steps. */
export function whatItDid(line: LineGas, short = false): string {
  const calls = Object.entries(line.callees).map(([path, count]) => {
    // snforge has only the selector of a function that is in no ABI of the project.
    const name = (short ? lastSegment(path) : path).replace(/\b(0x\w{6})\w+$/, '$1…');
    return count === 1 ? `calls ${name}` : `calls ${name} ${grouped(count)} times`;
  });
  const others = Object.entries(line.syscalls).filter(([name]) => !CALLING.includes(name));
  return (
    [...calls, ...syscallWords(Object.fromEntries(others), short)].join(', ') ||
    counted(line.steps, 'step') + (line.function === null ? ' of generated code' : '')
  );
}

export function describeAdvice({ kind, places, struct, syscalls, fewest, gas }: GasAdvice): string {
  const where = listed(
    places.map(({ file, line }) => `${file}:${line}`),
    4,
  );
  const stake = gas === null ? '' : `Up to ${grouped(gas)} gas: `;
  if (kind === 'executionInfo')
    return `${stake}the execution info is asked for ${grouped(syscalls)} times, at ${where}. Call get_execution_info() once, and take the caller, the address and the time from it.`;
  const verb = kind === 'structRead' ? 'read' : 'write';
  const slots = `${grouped(syscalls)} slots of ${struct ?? ''}${fewest > 1 ? ` in ${fewest} ${verb}s` : ''}`;
  const fix =
    kind === 'structRead'
      ? 'Read only the fields that you use'
      : 'Write only the fields that change';
  return `${stake}${where} ${verb}s ${slots}. ${fix}, or pack the struct.`;
}

export const PACKING_NOTE =
  'Packing, with StorePacking, changes the storage layout: a deployed contract would misread what it has stored.';
export const SLOTS_NOTE =
  'All figures are L2 gas. New storage slots come on top: from Starknet 0.14.2, each costs 402,000.';
