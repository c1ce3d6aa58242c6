import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { validateAction, validateWorkflow } from '@action-validator/core';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { action, ROOT, runStep } from '../support/action.ts';
import { openCase } from '../support/case.ts';

describe('the GitHub action', () => {
  test("follows GitHub's schema, and puts no expression into a script", () => {
    const text = readFileSync(join(ROOT, 'action.yml'), 'utf8');
    expect(validateAction(text).errors).toEqual([]);
    expect(validateAction(text.replace('shell: bash', '')).errors).not.toEqual([]);
    expect(action.runs.steps.filter(({ run }) => run.includes('${{'))).toEqual([]);
  });

  test('the documented workflows follow the schema, and use inputs that it has', () => {
    const pages = readdirSync(join(ROOT, 'docs')).map((name) =>
      readFileSync(join(ROOT, 'docs', name), 'utf8'),
    );
    const workflows = [...pages.join().matchAll(/```yaml\n([^]*?)```/g)].map(([, yaml]) => yaml);
    expect(workflows.map((yaml) => validateWorkflow(yaml).errors)).toEqual([[], []]);
    const steps = workflows
      .flatMap((yaml) => Object.values(parse(yaml).jobs))
      .flatMap((job) => job.steps);
    const inputs = steps
      .filter(({ uses }) => uses?.includes('scarb-tune'))
      .flatMap((step) => Object.keys(step.with));
    expect(Object.keys(action.inputs)).toEqual(expect.arrayContaining(inputs));
  });

  test('runs the gate with its inputs as plain text (REPLAY)', async () => {
    const c = openCase('counter');
    const gate = (inputs) =>
      runStep(
        action.runs.steps[1],
        { cwd: c.base, env: c.env },
        { 'working-directory': 'project', ...inputs },
      );
    const baseline = '$(touch ran) "a" b.json';
    await c.tune(['check', '--update', '--baseline', baseline]);

    expect(await gate({ baseline, strict: 'true', tests: 'adds_once\n' })).toMatchObject({
      exitCode: 0,
      stdout: expect.stringContaining('2 entries compared'),
    });
    expect(await gate({ baseline, headroom: '99.9' })).toMatchObject({
      exitCode: 1,
      all: expect.stringMatching(/^::error .*over the limit/m),
    });
    expect((await gate({ baseline, tests: '--update' })).exitCode).toBe(2);
    expect((await gate({ baseline, strict: 'yes' })).exitCode).toBe(2);
    expect(existsSync(join(c.project, 'ran'))).toBe(false);
  });
});
