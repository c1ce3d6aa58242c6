import { measureError, usageError } from '../errors.ts';
import { range, unique, uniqueBy } from '../lists.ts';
import { type Report, rowOf, type Shard } from '../report.ts';
import { byStrategy } from '../strategy.ts';
import { listed } from '../text.ts';
import { rank } from './ranking.ts';

export const MOST_SHARDS = 10_000;

/** A run of neighbours, so that an exhaustive shard can still infer across its share. */
export const shardOf = <T>(items: readonly T[], { index, total }: Shard): T[] =>
  items.slice(
    Math.floor(((index - 1) * items.length) / total),
    Math.floor((index * items.length) / total),
  );

export interface NamedReport {
  readonly file: string;
  readonly report: Report;
}

const SHARED = [
  'sources',
  'toolchain',
  'profile',
  'features',
  'seed',
  'scope',
  'search',
  'asked',
  'limits',
  'headroom',
  'exempt',
  'weights',
  'basis',
  'calls',
  'current',
] as const;

/** Every shard measures the current setting, so its row exposes any input that differed. */
const identity = (report: Report): Record<string, unknown> => ({
  ...Object.fromEntries(SHARED.map((field) => [field, report[field]])),
  'entry points': report.basis === 'entryPoints' && report.entryPoints,
  'number of shards': report.shard?.total,
  'tests or their gas at the current setting': rowOf(report, report.current)?.tests,
  'tuned contracts at the current setting': rowOf(report, report.current)?.contracts,
});

function checkAlike(first: NamedReport, other: NamedReport): void {
  const [a, b] = [identity(first.report), identity(other.report)];
  const differing = Object.keys(a).filter(
    (key) => JSON.stringify(a[key]) !== JSON.stringify(b[key]),
  );
  if (differing.length === 0) return;
  throw usageError(
    `${first.file} and ${other.file} are shards of different sweeps: they differ in ${listed(differing)}.`,
    'Run every shard from one commit, with one toolchain and the same flags.',
  );
}

/** The report that one run over all the shares would have written. */
export function mergeShards([first, ...rest]: readonly [NamedReport, ...NamedReport[]]): Report {
  const files = new Map<number, NamedReport>();
  for (const named of [first, ...rest]) {
    const { shard } = named.report;
    if (!shard) {
      throw usageError(`${named.file} is a whole report, not a shard.`, 'Pass it on its own.');
    }
    checkAlike(first, named);
    const twin = files.get(shard.index);
    if (twin) {
      throw usageError(
        `Shard ${shard.index}/${shard.total} is given twice: ${twin.file} and ${named.file}.`,
        'Pass each shard once.',
      );
    }
    files.set(shard.index, named);
  }

  const total = Math.min(first.report.shard?.total ?? 0, MOST_SHARDS);
  const missing = range(1, total).filter((index) => !files.has(index));
  if (missing.length > 0) {
    throw measureError(
      `Shards are missing: ${listed(missing.map((index) => `${index}/${total}`))}.`,
      'Run them with --shard, and pass every report.json together.',
    );
  }

  const reports = [...files].sort(([a], [b]) => a - b).map(([, { report }]) => report);
  const results = uniqueBy(
    reports.flatMap((report) => report.results),
    (row) => row.strategy,
  ).sort(byStrategy);
  const measured = new Set(results.map((row) => row.strategy));
  const lost = first.report.asked.filter((strategy) => !measured.has(strategy));
  if (lost.length > 0) {
    throw measureError(
      `No shard has a row for ${listed(lost.map(String))}.`,
      'Run the shards again, and pass their reports as they were written.',
    );
  }
  return {
    ...(reports[0] ?? first.report),
    shard: null,
    results,
    ...rank(results, first.report),
    warnings: unique(reports.flatMap((report) => report.warnings)),
  };
}
