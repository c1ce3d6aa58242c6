import type { Explained } from '../../core/explain/explained.ts';
import type { Format } from '../../core/options.ts';
import { csv } from '../layout/csv.ts';
import { explainDocument } from './explain.ts';
import { toJson } from '../layout/json.ts';
import { toMarkdown } from '../layout/markdown.ts';
import type { Screen } from '../layout/screen.ts';
import { toTerminal } from '../layout/terminal.ts';

/** Rows of a table. JSON and CSV are never cut. */
const MOST = { table: 10, markdown: 40 };

const PLACE = ['name', 'file', 'line'] as const;
const ROW = [
  ...PLACE,
  'package',
  'kind',
  'attribute',
  'copies',
  'casmFelts',
  'withCoreFelts',
  'totalFelts',
  'exact',
] as const;
const CHANGE = [...PLACE, 'copiesBefore', 'copiesAfter', 'before', 'after'] as const;

/** A line for each function of each class. */
const explainCsv = ({ contracts, difference }: Explained): string =>
  csv(
    difference
      ? [
          ['contract', ...CHANGE],
          ...difference.contracts.flatMap(({ path, functions }) =>
            functions.map((row) => [path, ...CHANGE.map((key) => row[key])]),
          ),
        ]
      : [
          [
            'contract',
            ...ROW,
            'percent',
            'retainedFelts',
            'dataFelts',
            'sierraFelts',
            'retainedSierraFelts',
          ],
          ...contracts.flatMap(({ path, functions, casmFelts }) =>
            functions.map((row) => [
              path,
              ...ROW.map((key) => row[key]),
              Number(((100 * row.casmFelts) / casmFelts).toFixed(2)),
              row.retainedFelts,
              row.dataFelts,
              row.sierraFelts,
              row.retainedSierraFelts,
            ]),
          ),
        ],
  );

export const explainMarkdown = (explained: Explained): string =>
  toMarkdown(explainDocument(explained, MOST.markdown));

export function renderExplained(
  explained: Explained,
  format: Format,
  screen: Screen,
): string | Buffer {
  switch (format) {
    case 'table':
      return toTerminal(explainDocument(explained, MOST.table), screen);
    case 'markdown':
      return explainMarkdown(explained);
    case 'csv':
      return explainCsv(explained);
    case 'json':
      return toJson(explained);
  }
}
