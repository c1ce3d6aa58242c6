import type { Block, Document, TableBlock } from './document.ts';
import { escapeControls } from './escape-controls.ts';

/** More backticks than any run of them inside. */
const fenceFor = (words: string, least: number): string =>
  '`'.repeat(Math.max(least, ...[...words.matchAll(/`+/g)].map(([run]) => run.length + 1)));

function code(words: string): string {
  const [fence, pad] = [fenceFor(words, 1), words.includes('`') ? ' ' : ''];
  return fence + pad + words + pad + fence;
}

/** A word that a host could turn into a mention, an emoji, a link or a reference. A backslash stops none of them. */
const IS_LIVE = /@|:[\w+-]*:|:\/\/|www\.|#\d/;

/** A word, between the punctuation that may stand around it. */
const WORD = /^([("']*)(.*?)([.,;)"']{0,3}|:(?<=::\w+:))$/;

function word(text: string): string {
  const escaped = (words: string): string => words.replace(/[\\`*_[\]<>|~&$#]/g, '\\$&');
  const [, before = '', inner = text, after = ''] = (IS_LIVE.test(text) && WORD.exec(text)) || [];
  return IS_LIVE.test(inner) ? before + code(inner) + after : escaped(text);
}

/** Such words become code, where they stay text. A Cairo path is one of them. */
const prose = (words: string): string => escapeControls(words).replace(/\S+/g, word);

/** The table with its details as a last column. */
function withDetails({ details, ...block }: TableBlock): TableBlock {
  if (!details?.some(Boolean)) return block;
  return {
    ...block,
    columns: [...block.columns, { title: 'Details', kind: 'words' }],
    rows: block.rows.map((row, index) => [...row, { text: details[index] ?? '' }]),
  };
}

function table({ columns, rows }: TableBlock): string {
  const line = (cells: readonly string[]): string => `| ${cells.join(' | ')} |`;
  const cell = (words: string, index: number): string =>
    columns[index]?.kind === 'name'
      ? code(escapeControls(words)).replace(/(\\*)\|/g, '$1$1\\|')
      : prose(words).replace(/(?<!\\)\|/g, '\\|');
  return [
    line(columns.map(({ title }) => prose(title))),
    line(columns.map(({ kind }) => (kind === 'figure' ? '---:' : ':---'))),
    ...rows.map((row) => line(row.map(({ text }, index) => cell(text, index)))),
  ].join('\n');
}

function draw(block: Block): string {
  switch (block.kind) {
    case 'table':
      return table(withDetails(block));
    case 'title':
      return `### ${prose(block.text)}`;
    case 'text':
      return prose(block.text);
    case 'item':
      return `- ${prose(block.text)}`;
    case 'toml':
      return `\`\`\`toml\n${block.lines.map(escapeControls).join('\n')}\n\`\`\``;
    case 'command': {
      const fence = fenceFor(block.text, 3);
      return `${fence}sh\n${escapeControls(block.text)}\n${fence}`;
    }
  }
}

export const toMarkdown = (document: Document): string =>
  document
    .flat()
    .map(
      (block, index, all) =>
        draw(block) + (block.kind === 'item' && all[index + 1]?.kind === 'item' ? '\n' : '\n\n'),
    )
    .join('')
    .slice(0, -1);
