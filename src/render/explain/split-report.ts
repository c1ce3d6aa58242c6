import { join } from 'node:path';
import type {
  Obstacle,
  SplitContract,
  SplitReport,
  UnsplitContract,
} from '../../core/explain/split-report.ts';
import { describeLimit } from '../../core/limits.ts';
import type { ContractSize } from '../../core/measurement.ts';
import { lastSegment } from '../../core/names.ts';
import { type Format, withoutFlags } from '../../core/options.ts';
import { counted, listed, shellLine } from '../../core/text.ts';
import { csv } from '../layout/csv.ts';
import { type Block, type Document, items, text } from '../layout/document.ts';
import { feltsCell, figures, placeCell, shortName } from './function-cells.ts';
import { toJson } from '../layout/json.ts';
import { toMarkdown } from '../layout/markdown.ts';
import type { Screen } from '../layout/screen.ts';
import { describeCost, whyNoSplit } from './plan-words.ts';
import { toTerminal } from '../layout/terminal.ts';

const command = (words: readonly string[]): Block => ({ kind: 'command', text: shellLine(words) });
const inProse = (words: readonly string[]): string => new Intl.ListFormat('en-GB').format(words);
const short = (name: string): string => shortName(name).join('::');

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

const describeMoves = ({ size, moves }: SplitContract['libraries'][number]): Block[] => [
  text(`${lastSegment(size.path)} runs this code:`),
  ...items(
    moves.map((move) => `${short(move.name)} (${placeCell(move).text}): ${describeCost(move)}`),
    Infinity,
  ),
];

function describeObstacle(obstacle: Obstacle, builds: number): Block[] {
  switch (obstacle.kind) {
    case 'contract':
      return [text(`--split cannot edit it, because ${obstacle.reason}.`)];
    case 'moves':
      return [
        text(
          'A plan exists, but --split cannot write these moves of it, and found no plan without them:',
        ),
        ...items(
          obstacle.moves.map(({ name, reason }) => `${short(name)}: ${reason}.`),
          Infinity,
        ),
        ...(obstacle.oversizedEntryPoints.length > 0
          ? [
              text(
                `These entry points cannot move whole, as each runs more code than one class can hold: ${listed(obstacle.oversizedEntryPoints)}.`,
              ),
            ]
          : []),
      ];
    case 'noPlan':
      return [text(whyNoSplit(obstacle.largestPart, obstacle.unit))];
    case 'plansFailed':
      return [text('No other plan was found.')];
    case 'budget':
      return [
        text(
          `The budget of ${counted(builds, 'build')} is spent. Raise --budget to try more plans.`,
        ),
      ];
  }
}

function contractDocument(contract: SplitContract | UnsplitContract, out: string): Document {
  const { before, breach, failedPlans } = contract;
  const title: Block = { kind: 'title', text: `${before.path} has ${describeLimit(breach)}` };
  if (contract.status === 'split') {
    const fits = text('With the patch, every class fits. Scarb built these sizes:', 'good');
    return [[title, fits, sizeTable(contract)], ...contract.libraries.map(describeMoves)];
  }
  const tried = failedPlans.map(
    ({ moves, problem, log }) =>
      `After moving ${listed(moves.map(short))}, ${problem}${log ? ` (${join(out, log)})` : ''}.`,
  );
  return [[title, ...items(tried, Infinity), ...describeObstacle(contract.obstacle, tried.length)]];
}

function stepsFor({ before, libraries, addsConstructor }: SplitContract): Block[] {
  const contract = lastSegment(before.path);
  const names = libraries.map(({ size }) => lastSegment(size.path));
  const variables = inProse(libraries.map(({ variable }) => variable));
  const [them, hashes, args] =
    libraries.length > 1
      ? ['them', 'their class hashes', 'arguments']
      : ['it', 'its class hash', 'argument'];
  const constructor = addsConstructor
    ? `${args} of the new constructor`
    : `last ${args} of the constructor`;
  return items(
    [
      `Declare ${inProse(names)} before you deploy ${contract}. Do not deploy ${them}.`,
      `Pass ${hashes} as the ${constructor} (${variables}), in tests, deploy scripts and factories. In snforge, a hash is *declare("${names[0] ?? ''}").unwrap().contract_class().class_hash.`,
      `An upgrade runs no constructor. To upgrade a deployed ${contract}, write the storage of ${variables} in the same transaction, or every call of the moved code will fail. The patch adds no setter, since whoever sets a class hash owns the contract.`,
    ],
    Infinity,
  );
}

/** `out` is the output folder, and `cwd` the folder in which the user will run a printed command. */
export function splitDocument(report: SplitReport, out: string, cwd: string): Document {
  const { contracts, patch } = report;
  if (contracts.length === 0)
    return [
      [text('Every selected contract is within the limits, so there is nothing to split.', 'good')],
    ];
  const split = contracts.filter((contract) => contract.status === 'split');
  const paragraphs = contracts.flatMap((contract) => contractDocument(contract, out));
  if (patch) {
    return [
      ...paragraphs,
      [
        text('Your files are unchanged. Apply the patch:', 'bold'),
        command([
          'git',
          ...(patch.folder === cwd ? [] : ['-C', patch.folder]),
          'apply',
          patch.path,
        ]),
      ],
      [
        text('These steps are then left:', 'bold'),
        ...split.flatMap(stepsFor),
        ...items(
          [
            "Run the tests. They were not run on the patch. A panic in moved code now ends in one more 'ENTRYPOINT_FAILED'.",
          ],
          1,
        ),
      ],
    ];
  }
  const commandFor = (flag: string, status: string): Block => {
    const paths = contracts.filter((one) => one.status === status).map(({ before }) => before.path);
    const others = withoutFlags(report.arguments, ['contracts', 'budget']);
    return command(['scarb-tune', flag, '--contracts', paths.join(), ...others]);
  };
  return [
    ...paragraphs,
    [
      text('No patch was saved. To see what else can go, be rewritten or move by hand:', 'bad'),
      commandFor('--explain', 'failed'),
    ],
    ...(split.length > 0
      ? [
          [
            text('For a patch of the contracts that could be split:'),
            commandFor('--split', 'split'),
          ],
        ]
      : []),
  ];
}

const FIGURES = ['sierraFelts', 'casmFelts', 'sierraBytes', 'casmBytes'] as const;

function splitCsv({ contracts }: SplitReport): string {
  const rows = contracts.flatMap((contract) => {
    const row = (size: ContractSize, code: string) => [
      size.path,
      code,
      ...FIGURES.map((figure) => size[figure]),
    ];
    const patched =
      contract.status === 'split'
        ? [
            row(contract.after, 'patched'),
            ...contract.libraries.map(({ size }) => row(size, 'new')),
          ]
        : [];
    return [row(contract.before, 'today'), ...patched];
  });
  return csv([['class', 'code', ...FIGURES], ...rows]);
}

export function renderSplit(
  report: SplitReport,
  { format, out, cwd }: { format: Format; out: string; cwd: string },
  screen: Screen,
): string | Buffer {
  switch (format) {
    case 'table':
      return toTerminal(splitDocument(report, out, cwd), screen);
    case 'markdown':
      return toMarkdown(splitDocument(report, out, cwd));
    case 'csv':
      return splitCsv(report);
    case 'json':
      return toJson(report);
  }
}
