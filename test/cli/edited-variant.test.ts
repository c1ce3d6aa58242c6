import { describe, expect, test } from 'vitest';
import { parseCommandLine } from '../../src/cli/parse.ts';
import { openSession, readRequest } from '../../src/commands/open-session.ts';
import { inRun } from '../../src/commands/session.ts';
import { atStrategy } from '../../src/core/variant.ts';
import { openMeasurer } from '../../src/measure/measurer/measurer.ts';
import { openCase } from '../support/case.ts';
import { plainRun } from '../support/plain.ts';

async function withRun(c, line, use) {
  const env = { ...process.env, ...c.env };
  const context = { cwd: c.project, env, signal: new AbortController().signal, emit: () => {} };
  const request = await readRequest(parseCommandLine(line.split(' '), 80), context);
  return inRun(await openSession(request, context, false), {}, use);
}

const withTexts = (texts) => ({ ...atStrategy('default'), texts });

describe('a variant with new texts (REPLAY)', () => {
  test("is built with a member's new manifest, which the next build no longer has", async () => {
    const c = openCase('featured');
    const manifest = c.read('audited/Scarb.toml').replace('["audit"]', '[]');
    const [edited, unedited] = await withRun(c, '--size-only -j 1', async ({ build }) => [
      await build(withTexts({ 'audited/Scarb.toml': manifest })),
      await build(atStrategy('default')),
    ]);
    const distinct = ({ value }) => new Set(value.classes.map(({ hash }) => hash)).size;
    expect([distinct(edited), distinct(unedited)]).toEqual([1, 2]);
  });

  test('is proved with the gas of plain snforge, or rejected for a test that the filter leaves out', async () => {
    const c = openCase('counter');
    const source = c.read('src/lib.cairo');
    const files = { 'src/lib.cairo': source.replace('self.total.write(', 'self.total.read(); $&') };
    const failing = c.read('src/tests.cairo').replace('add(2) == 2', 'add(2) == 3');
    const prove = (line, texts) =>
      withRun(c, line, async (run) => {
        const measurer = await openMeasurer(run, { tests: { skipFailing: false } });
        return measurer.value.prove(withTexts(texts));
      });

    const { row } = await prove('--release adds_once', files);
    const plain = await plainRun('counter', { files });
    expect(row.tests).toEqual(plain.tests.filter(({ name }) => name.endsWith('adds_once')));
    expect(row.calls).toContainEqual(
      expect.objectContaining({ entryPoint: 'add', outcome: 'completed' }),
    );
    expect(
      (await prove('--release adds_any', { 'src/tests.cairo': failing })).rejection,
    ).toMatchObject({
      kind: 'broken tests',
      tests: [{ name: 'counter::tests::adds_once' }],
    });
  });
});
