// What `--split` says of one contract.
import { join } from 'node:path';
import type {
  Obstacle,
  SplitCall,
  SplitContract,
  UnsplitContract,
} from '../../core/explain/split-report.ts';
import { describeLimit } from '../../core/limits.ts';
import type { ContractSize } from '../../core/measurement.ts';
import { lastSegment } from '../../core/names.ts';
import { counted, grouped, listed, signed } from '../../core/text.ts';
import { type Block, type Document, items, text, toneOf } from '../layout/document.ts';
import { feltsCell, figures } from './function-cells.ts';
import { whyNoSplit } from './plan-words.ts';

function sizeTable({ before, after, libraries }: SplitContract): Block {
  const row = (size: ContractSize, note = '') => [
    { text: lastSegment(size.path) },
    { text: note },
    feltsCell(size.sierraFelts),
    feltsCell(size.casmFelts),
  ];
  return {
    kind: 'table',
    columns: [
      { title: 'Class', kind: 'name' },
      { title: 'Code', kind: 'words' },
      figures('Sierra felts', { short: 'Sierra' }),
      figures('CASM felts', { short: 'CASM' }),
    ],
    rows: [
      row(before, 'today'),
      row(after, 'patched'),
      ...libraries.map(({ size }) => row(size, 'new')),
    ],
  };
}

function gasBlocks(calls: readonly SplitCall[]): Block[] {
  const rows = calls.flatMap(({ entryPoint, moved, before, after }) =>
    before === null || after === null
      ? []
      : [
          [
            { text: entryPoint },
            { text: moved ? 'moves' : 'stays' },
            { text: grouped(before) },
            { text: grouped(after) },
            { text: signed(after - before), tone: toneOf(after - before) },
          ],
        ],
  );
  const columns = [
    { title: 'L2 gas per call', kind: 'name' } as const,
    { title: 'Code', kind: 'words' } as const,
    ...['Today', 'Patched', 'Change'].map((title) => figures(title)),
  ];
  const namesOf = (some: readonly SplitCall[]): string =>
    listed(
      some.map(({ entryPoint }) => entryPoint),
      Infinity,
    );
  const uncalled = calls.filter(({ called }) => !called);
  const reverting = calls.filter(({ called, after }) => called && after === null);
  return [
    ...(rows.length > 0 ? [{ kind: 'table', columns, rows } as const] : []),
    ...(uncalled.length > 0
      ? [
          text(
            `No test calls ${namesOf(uncalled)} through the deployed class, unless it is a fuzz test. So no gas is known, and the tests may not cover that move.`,
            'bad',
          ),
        ]
      : []),
    ...(reverting.length > 0
      ? [text(`The tests' calls of ${namesOf(reverting)} all revert, so no gas is known.`)]
      : []),
  ];
}

function describeObstacle(obstacle: Obstacle, builds: number): Block[] {
  switch (obstacle.kind) {
    case 'contract':
      return [text(`--split cannot edit it, because ${obstacle.reason}.`)];
    case 'untested':
      return [text(`Only tests can prove a split, and ${obstacle.reason.replace(/\.$/, '')}.`)];
    case 'entryPoints':
      return [
        text('--split moves whole entry points, and no set of those would make every class fit.'),
        ...items(
          obstacle.staying.map(({ name, reason }) => `${name} cannot move, because ${reason}.`),
          Infinity,
        ),
      ];
    case 'noPlan':
      return [text(whyNoSplit(obstacle.largestPart, obstacle.unit))];
    case 'plansFailed':
      return [text('No other plan was found.')];
    case 'budget':
      return [
        text(`The budget of ${counted(builds, 'plan')} is spent. Raise --budget to try more.`),
      ];
  }
}

/** `out` is the output folder. */
export function contractDocument(contract: SplitContract | UnsplitContract, out: string): Document {
  const { before, breach, failedPlans } = contract;
  const title: Block = { kind: 'title', text: `${before.path} has ${describeLimit(breach)}` };
  if (contract.status === 'split') {
    const moves = contract.libraries.map(({ size, moves: some }) =>
      text(
        `${lastSegment(size.path)} runs ${listed(
          some.map(({ name }) => name),
          Infinity,
        )}.`,
      ),
    );
    return [
      [
        title,
        text('With the patch, every class fits. Scarb built these sizes:', 'good'),
        sizeTable(contract),
      ],
      [...moves, ...gasBlocks(contract.calls ?? [])],
    ];
  }
  const tried = failedPlans.map(
    ({ moves, problem, log }) =>
      `After moving ${listed(moves)}, ${problem.replace(/\.$/, '')}${log ? ` (${join(out, log)})` : ''}.`,
  );
  return [[title, ...items(tried, Infinity), ...describeObstacle(contract.obstacle, tried.length)]];
}
