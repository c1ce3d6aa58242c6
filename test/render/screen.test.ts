import { expect, test } from 'vitest';
import { wrap } from '../../src/render/layout/screen.ts';

test.each([24, 40, 80])('a command in a sentence stays on one line of %i columns', (width) => {
  const command = "`scarb-tune check --update --release --baseline 'gas figures/mainnet.json'`";
  const sentence = `To write a baseline, run ${command} and then commit the file that it has written.`;
  const lines = wrap(sentence, { width, colour: false, wraps: true }).split('\n');
  expect(lines.join(' ')).toBe(sentence);
  expect(lines.filter((line) => line.length > width && line !== command)).toEqual([]);
  expect(lines.filter((line) => line.includes(command))).toHaveLength(1);
});
