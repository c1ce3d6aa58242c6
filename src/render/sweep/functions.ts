import { exceedsGasGrowth, type FunctionsReport } from '../../core/attribute-search/report.ts';
import { describeBreach, feltsOf } from '../../core/limits.ts';
import { sweepArguments, OUTPUT_FILES, type Report, type Row, rowOf } from '../../core/report.ts';
import { rankedGas } from '../../core/sweep/basis.ts';
import { breakEvenBetween, costOf } from '../../core/sweep/ranking.ts';
import { counted, grouped, shellLine } from '../../core/text.ts';
import { ATTRIBUTE_TEXT, type AttributeEdit } from '../../core/variant.ts';
import { figures, FUNCTION, nameCell, placeCell, WHERE } from '../explain/function-cells.ts';
import { fitPlanBlocks } from '../explain/plan.ts';
import { csv } from '../layout/csv.ts';
import {
  type Block,
  type Cell,
  changeCell,
  type Column,
  type Document,
  gasName,
  items,
  text,
} from '../layout/document.ts';
import { untunedAdvice } from './advice.ts';
import { beforeAndAfter, changedClasses, type Compared } from './before-after.ts';
import { countedCalls, entryPointTable } from './calls.ts';
import { allLeftOutBlocks, APPLY_FLAGS, subjectOf } from './sweep.ts';
import { listLength, type View } from './view.ts';

const GOALS = { size: 'size', gas: 'gas', lifetime: 'lifetime cost' };

const EDIT: Column[] = [
  FUNCTION,
  WHERE,
  { title: 'From', kind: 'words', spare: 3 },
  { title: 'To', kind: 'words' },
];
const editCells = (edit: AttributeEdit, owner: 'workspace' | 'dependency'): Cell[] => [
  nameCell(edit),
  placeCell({ ...edit, owner }),
  ...[edit.from, edit.to].map((attribute) => ({
    text: ATTRIBUTE_TEXT[attribute] || 'none',
    short: attribute,
  })),
];

function comparison(report: Report, before: Row, after: FunctionsReport, most: number): Block[] {
  const lifetime = (row: Row | FunctionsReport): number | null =>
    after.goal === 'lifetime' ? Number(costOf(row, 'lifetime', report)) : null;
  const compared: Compared[] = [
    ['total', 'call gas', before.callGas, after.callGas],
    ['total', 'felts', before.failure ? null : feltsOf(before.contracts), feltsOf(after.contracts)],
    ['total', 'bytecode L2 gas', before.bytecodeL2Gas, after.bytecodeL2Gas],
    ['total', gasName(report.runner), before.gas, after.gas],
    ['total', 'lifetime L2 gas', lifetime(before), lifetime(after)],
    ...after.contracts.flatMap(({ path, sierraFelts, casmFelts }): Compared[] => {
      const old = before.contracts.find((size) => size.path === path);
      return [
        [path, 'Sierra felts', old?.sierraFelts, sierraFelts],
        [path, 'CASM felts', old?.casmFelts, casmFelts],
      ];
    }),
    ...changedClasses(before.otherContracts, after.otherContracts),
  ];
  const tests = { before: before.tests, after: after.tests };
  return beforeAndAfter(compared, tests, report.runner, most);
}

function gasOfContracts({ gas: before }: Row, { gas, contractGas }: FunctionsReport): Block[] {
  if (before === null || contractGas === null || contractGas === gas) return [];
  const change = changeCell(before, contractGas).text;
  return [
    text(
      `The new strategy changes the gas of test code too. For the contracts alone, gas changes by ${change}.`,
    ),
  ];
}

/** Whether the winner uses more gas than `--max-gas-growth` allows. */
function isOverBound(report: Report, found: FunctionsReport): boolean {
  const current = rowOf(report, report.current);
  const before = current ? rankedGas(current, report.basis) : null;
  return exceedsGasGrowth(before, rankedGas(found, report.basis), found.maxGasGrowth);
}

function breakEven(report: Report, current: Row, found: FunctionsReport): Block[] {
  const even = report.runner === 'snforge' && breakEvenBetween(current, found, report.basis);
  if (!even) return [];
  const calls =
    report.basis === 'entryPoints'
      ? countedCalls(report, even.toCalls)
      : counted(even.toCalls, 'run of the tests', 'runs of the tests');
  const which = even.smaller === found ? 'the new one' : 'the current one';
  return [
    text(`With the cost of declaring, the smaller class (${which}) is cheaper up to ${calls}.`),
  ];
}

function nextStep(report: Report, found: FunctionsReport): Block[] {
  const { goal, maxGasGrowth, breaches } = found;

  const patch = `The change is saved as ${OUTPUT_FILES.patch}, for git apply in the workspace root.`;
  if (breaches.length > 0) return [text(patch)];
  const bound = maxGasGrowth === null ? [] : ['--max-gas-growth', String(maxGasGrowth)];
  const force = isOverBound(report, found) ? ['--force'] : [];
  return [
    text(`${patch} To test it in a copy and then write it to your sources:`),
    {
      kind: 'command',
      text: shellLine([
        'scarb-tune',
        '--functions',
        APPLY_FLAGS[goal],
        ...bound,
        ...force,
        ...sweepArguments(report),
      ]),
    },
  ];
}

function shortfalls(report: Report, found: FunctionsReport, most: number): Block[] {
  const { breaches, maxGasGrowth } = found;
  return [
    ...(breaches.length > 0 ? [text('No variant that was built fits the limits.', 'bad')] : []),
    ...items(breaches.map(describeBreach), most, 'bad'),
    ...(isOverBound(report, found)
      ? [
          text(
            `Gas grows by more than the ${maxGasGrowth ?? 0}% of --max-gas-growth: no variant that stays within it fits the limits.`,
            'bad',
          ),
        ]
      : []),
  ];
}

const dependencies = ({ advice }: FunctionsReport): Block[] =>
  advice.length === 0
    ? []
    : [
        text(
          'These functions are in dependencies or generated files, so they were not edited. The savings are estimates:',
        ),
        {
          kind: 'table',
          columns: [...EDIT, figures('Felts saved', { short: 'Felts' })],
          rows: advice.map((edit) => [
            ...editCells(edit, edit.generated ? 'workspace' : 'dependency'),
            { text: `~${grouped(edit.estimatedFelts)}` },
          ]),
        },
      ];

export function functionsDocument(report: Report, found: FunctionsReport, view: View): Document {
  const most = listLength(view);
  const current = rowOf(report, report.current);
  if (!current) return [];
  const { strategy, edits, builds, goal } = found;
  const setting =
    strategy === report.current
      ? `${strategy}, as now`
      : `${strategy} in place of ${report.current}`;
  const winner: Document =
    edits.length === 0 && strategy === report.current
      ? [
          [
            text(
              `In ${counted(builds, 'build')}, no variant did better on ${GOALS[goal]} than the project as it stands.`,
            ),
          ],
        ]
      : [
          [
            text(
              `Lowest ${GOALS[goal]} in ${counted(builds, 'build')}: ${counted(edits.length, 'attribute')}, and inlining-strategy ${setting}.`,
              'good',
            ),
          ],
          edits.length > 0
            ? [
                {
                  kind: 'table',
                  columns: EDIT,
                  rows: edits.map((edit) => editCells(edit, 'workspace')),
                },
              ]
            : [],
          view.isApplying ? [] : comparison(report, current, found, most),
          found.shipped && !view.isApplying
            ? entryPointTable(report, [{ title: 'After', shipped: found.shipped }], most)
            : [],
          gasOfContracts(current, found),
          untunedAdvice(report, [
            { title: 'With this change', otherContracts: found.otherContracts },
          ]),
          breakEven(report, current, found),
          view.isApplying ? [] : nextStep(report, found),
        ];
  return [
    allLeftOutBlocks(report),
    [{ kind: 'title', text: `${report.project}: ${subjectOf(report)}` }],
    ...winner,
    shortfalls(report, found, most),
    dependencies(found),
    report.overweight
      ? fitPlanBlocks(report.overweight.contract, report.overweight, 'after this change')
      : [],
  ];
}

/** A line for each edit, and each has the winner's figures. With no edit, one line has them. */
export function functionsCsv({
  strategy,
  gas,
  callGas,
  bytecodeL2Gas,
  edits,
}: FunctionsReport): string {
  const keys = ['name', 'file', 'line', 'from', 'to'] as const;
  return csv([
    ['strategy', 'gas', 'bytecodeL2Gas', ...keys, 'callGas'],
    ...(edits.length > 0 ? edits : [undefined]).map((edit) => [
      strategy,
      gas,
      bytecodeL2Gas,
      ...keys.map((key) => edit?.[key]),
      callGas,
    ]),
  ]);
}
