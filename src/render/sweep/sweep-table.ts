import { nearestLimitShare, total } from '../../core/limits.ts';
import { least } from '../../core/lists.ts';
import { allContracts, type Report, type Row, rowOf } from '../../core/report.ts';
import { isThreshold } from '../../core/strategy.ts';
import { type Basis, rankedGas } from '../../core/sweep/basis.ts';
import { sameCosts } from '../../core/sweep/ranking.ts';
import { grouped } from '../../core/text.ts';
import {
  type Block,
  type Cell,
  changeCell,
  type Column,
  leftOut,
  text,
} from '../layout/document.ts';

const SAMPLE = 80;

const MARKS = { current: 'C', gas: 'G', size: 'S', lifetime: 'L', front: '*' };
type Mark = keyof typeof MARKS;

const STATUS: Record<Row['status'], string> = {
  ok: 'ok',
  'over-limit': 'over',
  larger: 'larger',
  'build-failed': 'build',
  'tests-failed': 'tests',
  'timed-out': 'time',
};

/** Rows that stand as one line of the table. */
type Line = readonly [Row, ...Row[]];

export function marksOf({ current, best, front }: Report, rows: readonly Row[]): Mark[] {
  const marked = {
    current: [current],
    gas: [best.gas],
    size: [best.size],
    lifetime: [best.lifetime],
    front,
  };
  return (Object.keys(MARKS) as Mark[]).filter((mark) =>
    rows.some(({ strategy }) => marked[mark].includes(strategy)),
  );
}

/** Only consecutive thresholds fold, since a range speaks for every number in it. */
export function fold(rows: readonly Row[]): Line[] {
  const lines: [Row, ...Row[]][] = [];
  const bytes = (row: Row): number =>
    total(row.contracts, 'sierraBytes') + total(row.contracts, 'casmBytes');
  for (const row of rows) {
    const [line, last] = [lines.at(-1), lines.at(-1)?.at(-1)];
    const follows = last && isThreshold(last.strategy) && row.strategy === last.strategy + 1;
    if (
      line &&
      follows &&
      sameCosts(last, row) &&
      bytes(last) === bytes(row) &&
      last.failure?.cause === row.failure?.cause
    )
      line.push(row);
    else lines.push([row]);
  }
  return lines;
}

export const labelOf = (line: Line): string =>
  line.length > 1
    ? `${line[0].strategy}..${line.at(-1)?.strategy ?? ''}`
    : String(line[0].strategy);

function figure(value: number | null | undefined): Cell {
  if (value === null || value === undefined) return { text: '-' };
  return { text: grouped(value) };
}

/** In a narrow terminal, a column of billions is given in millions. */
const abridged = (value: number | null, largest: number): Cell =>
  value !== null && largest >= 1e9
    ? { text: grouped(value), short: `${grouped(value / 1e6)}M` }
    : figure(value);

/** Whether a built row lacks untuned contracts, all of which the current setting's row has. */
const isPartial = (report: Report, row: Row): boolean =>
  row.contracts.length > 0 &&
  row.otherContracts.length < (rowOf(report, report.current)?.otherContracts.length ?? 0);

function limitCell(report: Report, row: Row): Cell {
  const share = nearestLimitShare(allContracts(row), report.limits);
  if (share === undefined) return { text: '-' };
  return { text: `${isPartial(report, row) ? '>=' : ''}${Math.ceil(share * 100 - 1e-9)}%` };
}

/** The kinds of gas that some row has. Each has two columns, whichever of them ranks. */
const basesOf = ({ results }: Report): Basis[] =>
  (['entryPoints', 'tests'] as const).filter((basis) =>
    results.some((row) => rankedGas(row, basis) !== null),
  );

function cellsOf(report: Report, line: Line, largest: number): Cell[] {
  const [row] = line;
  const marks = marksOf(report, line);
  const current = rowOf(report, report.current);
  const change = (basis: Basis): Cell => {
    const [before, after] = [current ? rankedGas(current, basis) : null, rankedGas(row, basis)];
    return before === null || after === null ? { text: '-' } : changeCell(before, after);
  };
  const sized = (value: number | undefined): Cell =>
    figure(row.contracts.length > 0 ? value : null);
  const wins = marks.some((mark) => mark !== 'current' && mark !== 'front');
  return [
    { text: labelOf(line), tone: wins || marks.includes('current') ? 'bold' : undefined },
    ...basesOf(report).flatMap((basis) => [figure(rankedGas(row, basis)), change(basis)]),
    sized(total(row.contracts, 'casmFelts')),
    sized(total(row.contracts, 'sierraFelts')),
    sized(
      least(
        row.contracts.flatMap((size) => [size.sierraBytes, size.casmBytes]),
        (a, b) => b - a,
      ),
    ),
    limitCell(report, row),
    abridged(row.bytecodeL2Gas, largest),
    { text: row.status, short: STATUS[row.status], tone: row.status === 'ok' ? undefined : 'bad' },
    {
      text: marks.join(', '),
      short: marks.map((mark) => MARKS[mark]).join(''),
      tone: wins ? 'good' : undefined,
    },
  ];
}

function gasColumns({ runner, basis: ranked }: Report, basis: Basis): Column[] {
  const ofTests =
    runner === 'cairo-test' ? { title: 'Estimated gas', short: 'Estimate' } : { title: 'Test gas' };
  const isRanked = basis === ranked;
  return [
    {
      ...(basis === 'entryPoints' ? { title: 'Call gas' } : ofTests),
      kind: 'figure',
      ...(!isRanked && { spare: 6 }),
    },
    { title: 'Change', kind: 'figure', spare: isRanked ? 7 : 3 },
  ];
}

const columnsFor = (report: Report): Column[] => [
  { title: 'Strategy', kind: 'words' },
  ...basesOf(report).flatMap((basis) => gasColumns(report, basis)),
  { title: 'CASM felts', short: 'CASM', kind: 'figure' },
  { title: 'Sierra felts', short: 'Sierra', kind: 'figure', spare: 4 },
  { title: 'Bytes', kind: 'figure', spare: 1 },
  { title: 'Limit', kind: 'figure', spare: 5 },
  { title: 'Bytecode L2 gas', short: 'Bytecode', kind: 'figure', spare: 2 },
  { title: 'Status', kind: 'words' },
  { title: 'Marks', short: '', kind: 'words' },
];

/** The high thresholds that got no row, in one sentence. */
function largerNote(report: Report): Block[] {
  const today = rowOf(report, report.current)?.bytecodeL2Gas;
  const larger = report.results
    .filter(({ status }) => status === 'larger')
    .map(
      ({ strategy, bytecodeL2Gas }) =>
        `${strategy}${today && bytecodeL2Gas ? ` (${changeCell(today, bytecodeL2Gas).text})` : ''}`,
    );
  return larger.length > 0
    ? [text(`Not tested, because the bytecode grows: ${larger.join(', ')}.`, 'dim')]
    : [];
}

/** Past `most` lines, the current setting and the winners stay, with an even sample of the rest. */
export function sweepTable(report: Report, most: number): Block[] {
  const lines = fold(report.results.filter(({ status }) => status !== 'larger'));
  const every = lines.length > most ? Math.ceil(lines.length / SAMPLE) : 1;
  const shown = lines.filter(
    (line, index) => index % every === 0 || marksOf(report, line).some((mark) => mark !== 'front'),
  );
  const largest = Math.max(...shown.map(([row]) => row.bytecodeL2Gas ?? 0));
  const key = `C current, G best gas, S best size, ${report.calls === null ? '' : 'L best lifetime, '}* good trade-off`;
  return [
    {
      kind: 'table',
      columns: columnsFor(report),
      rows: shown.map((line) => cellsOf(report, line, largest)),
      key,
    },
    ...(shown.some(([row]) => isPartial(report, row))
      ? [text('Contracts outside --contracts were measured only for the winners.', 'dim')]
      : []),
    ...leftOut(lines.length - shown.length),
    ...largerNote(report),
  ];
}
