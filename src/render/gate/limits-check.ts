import { RAISE_BUDGET } from '../../core/budgets.ts';
import type { CheckedClass, LimitsCheck } from '../../core/limits-check.ts';
import { describeBreach, FIGURE_NAMES, isOfSize } from '../../core/limits.ts';
import { unique } from '../../core/lists.ts';
import { FIGURES } from '../../core/measurement.ts';
import type { Format } from '../../core/options.ts';
import { counted, grouped } from '../../core/text.ts';
import { csv } from '../layout/csv.ts';
import {
  type Block,
  type Cell,
  type Document,
  items,
  leftOut,
  step,
  text,
} from '../layout/document.ts';
import { toJson } from '../layout/json.ts';
import { toMarkdown } from '../layout/markdown.ts';
import type { Screen } from '../layout/screen.ts';
import { toTerminal } from '../layout/terminal.ts';

type Status = 'ok' | 'exempt' | 'over-limit' | 'no-headroom';

function statusOf({ breaches }: LimitsCheck, { path, exempt, nearestLimit }: CheckedClass): Status {
  if (exempt) return 'exempt';
  const own = breaches.filter(({ contract }) => contract === path);
  if (own.length === 0) return 'ok';
  return (nearestLimit?.share ?? 0) > 1 || !own.every(isOfSize) ? 'over-limit' : 'no-headroom';
}

/** Rounds up, so that a class over its limit never shows 100.0%. */
const percent = (share: number): string => `${(Math.ceil(share * 1000 - 1e-9) / 10).toFixed(1)}%`;

function cellsOf(check: LimitsCheck, checked: CheckedClass): Cell[] {
  const { path, casmFelts, sierraFelts, nearestLimit: nearest, declareL2Gas } = checked;
  const status = statusOf(check, checked);
  return [
    { text: path },
    { text: grouped(casmFelts) },
    { text: grouped(sierraFelts) },
    { text: nearest ? percent(nearest.share) : '-' },
    { text: nearest ? FIGURE_NAMES[nearest.figure] : '', tone: 'dim' },
    { text: grouped(declareL2Gas) },
    { text: status, tone: status === 'ok' ? undefined : status === 'exempt' ? 'dim' : 'bad' },
  ];
}

function verdict({ passed, contracts, breaches, headroom }: LimitsCheck): Block {
  const limits = headroom > 0 ? `the limits with ${headroom}% headroom` : 'the limits';
  const checked = counted(contracts.filter(({ exempt }) => !exempt).length, 'class', 'classes');
  const broken = unique(breaches.map(({ contract }) => contract)).length;
  return passed
    ? text(`The check passed: ${checked} within ${limits}.`, 'good')
    : text(`The check failed: ${grouped(broken)} of ${checked} over ${limits}.`, 'bad');
}

/** `most` bounds the rows of the table. */
export const limitsDocument = (check: LimitsCheck, most = Infinity): Document => [
  [
    {
      kind: 'title',
      text: `${check.project}: ${check.profile} profile, inlining-strategy ${check.strategy}`,
    },
  ],
  [
    {
      kind: 'table',
      columns: [
        { title: 'Contract', kind: 'name' },
        { title: 'CASM felts', short: 'CASM', kind: 'figure' },
        { title: 'Sierra felts', short: 'Sierra', kind: 'figure' },
        { title: 'Limit', kind: 'figure' },
        { title: 'Nearest limit', short: 'Nearest', kind: 'words', spare: 1 },
        { title: 'L2 gas to declare', short: 'Declare gas', kind: 'figure' },
        { title: 'Status', kind: 'words', spare: 2 },
      ],
      rows: check.contracts.slice(0, most).map((checked) => cellsOf(check, checked)),
    },
    ...leftOut(check.contracts.length - most),
  ],
  [...items(check.breaches.map(describeBreach), most, 'bad'), verdict(check)],
  [
    ...step('To see what makes a class large, and how to make it fit:', check.explain),
    ...(check.breaches.some(({ budget }) => budget) ? [text(RAISE_BUDGET)] : []),
    ...step('To get a patch with the right class hash:', check.refresh),
    ...step('If it is never deployed, as a mock is not, exempt it:', check.exempt),
  ],
];

const limitsCsv = (check: LimitsCheck): string =>
  csv([
    ['contract', ...FIGURES, 'declareL2Gas', 'nearestLimit', 'share', 'status'],
    ...check.contracts.map((checked) => [
      checked.path,
      ...FIGURES.map((figure) => checked[figure]),
      checked.declareL2Gas,
      checked.nearestLimit?.figure,
      checked.nearestLimit?.share,
      statusOf(check, checked),
    ]),
  ]);

export function renderLimits(check: LimitsCheck, format: Format, screen: Screen): string | Buffer {
  switch (format) {
    case 'table':
      return toTerminal(limitsDocument(check), screen);
    case 'markdown':
      return toMarkdown(limitsDocument(check));
    case 'csv':
      return limitsCsv(check);
    case 'json':
      return toJson(check);
  }
}
