import type { Block, Document } from './document.ts';
import { escapeControls } from './escape-controls.ts';
import { paint, type Screen, wrap } from './screen.ts';
import { drawTable } from './terminal-table.ts';

function draw(block: Block, screen: Screen): string {
  switch (block.kind) {
    case 'table':
      return drawTable(block, screen);
    case 'title':
      return paint(wrap(escapeControls(block.text), screen), block.tone ?? 'bold', screen);
    case 'text':
      return paint(wrap(escapeControls(block.text), screen), block.tone, screen);
    case 'item':
      return `- ${paint(wrap(escapeControls(block.text), screen, 2), block.tone, screen)}`;
    case 'toml':
      return block.lines.map((line) => `  ${escapeControls(line)}`).join('\n');
    case 'command':
      // Never broken, so that it can be copied.
      return `  ${paint(escapeControls(block.text), 'bold', screen)}`;
  }
}

export const toTerminal = (document: Document, screen: Screen): string =>
  document
    .filter((paragraph) => paragraph.length > 0)
    .map((paragraph) => paragraph.map((block) => `${draw(block, screen)}\n`).join(''))
    .join('\n');

export function bar(share: number, width = 16): string {
  const filled = Math.round(Math.min(1, share) * width);
  return '█'.repeat(filled) + '░'.repeat(width - filled);
}
