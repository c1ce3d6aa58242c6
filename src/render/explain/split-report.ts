import type { SplitContract, SplitReport } from '../../core/explain/split-report.ts';
import type { ContractSize } from '../../core/measurement.ts';
import { lastSegment } from '../../core/names.ts';
import { type Format, withoutFlags } from '../../core/options.ts';
import { counted, listed, shellLine } from '../../core/text.ts';
import { csv } from '../layout/csv.ts';
import { type Block, type Document, items, text } from '../layout/document.ts';
import { toJson } from '../layout/json.ts';
import { toMarkdown } from '../layout/markdown.ts';
import type { Screen } from '../layout/screen.ts';
import { toTerminal } from '../layout/terminal.ts';
import { contractDocument } from './split-contract.ts';

const command = (words: readonly string[]): Block => ({ kind: 'command', text: shellLine(words) });

/** Whether the tests have proved the splits. A patch that only refreshes hashes moves no code. */
function proofBlocks({ provedBy }: SplitReport, split: readonly SplitContract[]): Block[] {
  if (split.length === 0) return [];
  if (provedBy === null)
    return [text('This patch is unproved: under --size-only, no test was run on it.', 'bad')];
  const noGas = split.some(({ calls }) => calls === null)
    ? ' The test runner gave no gas per call.'
    : '';
  return [
    text(
      `This patch is proved by ${counted(provedBy, 'test')}: what passes today passes with it.${noGas}`,
      'good',
    ),
  ];
}

/** What the user has to do once the patch is applied. */
function stepsLeft({ refreshed }: SplitReport, split: readonly SplitContract[]): Block[] {
  const libraries = [
    ...refreshed.map(({ library }) => library),
    ...split.flatMap((contract) => contract.libraries.map(({ size }) => size.path)),
  ].map(lastSegment);
  const names = listed(libraries, Infinity);
  return items(
    [
      `Declare ${names} on the network before you deploy or upgrade. A library is never deployed.`,
      ...(split.length > 0 ? [`Add that step to your deploy script.`] : []),
    ],
    Infinity,
  );
}

/** `out` is the output folder, and `cwd` the folder in which the user will run a printed command. */
export function splitDocument(report: SplitReport, out: string, cwd: string): Document {
  const { contracts, refreshed, patch } = report;
  if (contracts.length === 0 && !patch)
    return [
      [text('Every selected contract is within the limits, so there is nothing to split.', 'good')],
    ];
  const split = contracts.filter((contract) => contract.status === 'split');
  const paragraphs = contracts.flatMap((contract) => contractDocument(contract, out));
  if (patch) {
    return [
      proofBlocks(report, split),
      ...paragraphs,
      refreshed.map(({ constant, library }) =>
        text(
          `${constant} is stale. The patch sets it to the class hash of ${lastSegment(library)}.`,
        ),
      ),
      [
        text(
          `Your files are unchanged. The patch edits ${listed(patch.files, 4)}. Apply it:`,
          'bold',
        ),
        command([
          'git',
          ...(patch.folder === cwd ? [] : ['-C', patch.folder]),
          'apply',
          patch.path,
        ]),
      ],
      [
        text('Then:', 'bold'),
        ...stepsLeft(report, split),
        ...items(report.warnings, Infinity, 'bad'),
      ],
    ];
  }
  if (contracts.some((one) => one.status === 'failed' && one.obstacle.kind === 'untested')) {
    const advice =
      'No patch was saved. Get tests to pass that call the contract. For a patch that only a build has checked:';
    return [
      ...paragraphs,
      [text(advice, 'bad'), command(['scarb-tune', '--split', ...report.arguments, '--size-only'])],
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
