import { expect, test } from 'vitest';
import { excerptOf } from '../../src/toolchain/failure.ts';

const lines = (text, count) => Array.from({ length: count }, (_, at) => `${text} ${at}`);

test('a long output is quoted from its first error, or else by its end', () => {
  const output = [...lines('warn:', 500), ...lines('error:', 500)];
  expect(excerptOf(output.join('\n')).split('\n')).toEqual(lines('error:', 40));
  expect(excerptOf(lines('warn:', 500).join('\n'))).toMatch(/^warn: 460[^]*warn: 499$/);
});

test("other packages' warnings are not quoted above a runner's error", () => {
  const output = [
    ...lines('warn: in context of a workspace', 39),
    '[ERROR] the node is down',
    'warn: later',
    ' --> a.cairo:1:1',
    '',
  ];
  expect(excerptOf(output.join('\n'))).toBe('[ERROR] the node is down');
});
