import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Ajv2020 } from 'ajv/dist/2020.js';
import { execa } from 'execa';
import { describe, expect, test } from 'vitest';
import { ROOT } from '../support/action.ts';
import { contentsOf, openCase } from '../support/case.ts';
import { fourFigures, plainRun } from '../support/plain.ts';
import { hang, hanging, isRunning } from '../support/processes.ts';

const ENTRY = pathToFileURL(join(ROOT, 'dist/index.js')).href;

/** Runs the body of an async function in a script of its own, with `api` and `cwd`. Gives what it returns or throws. */
async function inScript(c, body) {
  const source = `
    import * as api from '${ENTRY}';
    const cwd = ${JSON.stringify(c.project)};
    const outcome = await (async () => { ${body} })().then(
      (value) => ({ value }),
      (error) => ({ error: { ...error, name: error.name, message: error.message } }),
    );
    process.send(outcome, () => process.disconnect());`;
  const { ipcOutput, all } = await execa(process.execPath, ['--input-type=module', '-e', source], {
    cwd: c.home,
    env: c.env,
    ipc: true,
    all: true,
  });
  expect(all).toBe('');
  expect(readdirSync(c.tmp)).toEqual([]);
  return ipcOutput[0];
}

function expectValid(schemaName, value) {
  const schema = JSON.parse(readFileSync(join(ROOT, `docs/${schemaName}.schema.json`), 'utf8'));
  const validate = new Ajv2020().compile(schema);
  expect(validate(value) || validate.errors).toBe(true);
}

describe('the exported functions (REPLAY)', () => {
  test('are these five, and nothing else', async () => {
    const { value } = await inScript(openCase(), 'return Object.keys(api);');
    expect(value).toEqual(['check', 'checkLimits', 'explain', 'gasReport', 'sweep']);
  });

  test.each([
    ['sweep({ cwd, thresholds: [50] })', '--thresholds 50', 'report'],
    ['checkLimits({ cwd, headroom: 5 })', 'check --limits --headroom 5', 'limits'],
    ["explain({ cwd, contracts: ['Pool'] })", '--explain --contracts Pool', 'explain'],
  ])('%s returns what the command prints, and writes nothing', async (call, line, schema) => {
    const c = openCase('example');
    const before = contentsOf(c.project);
    const { value } = await inScript(c, `return api.${call};`);
    expect([contentsOf(c.project), existsSync(join(c.project, 'target'))]).toEqual([before, false]);
    expect(value).toEqual(JSON.parse((await c.tune(`${line} --format json --no-chart`)).stdout));
    expectValid(schema, value);
  });

  test('a failed check is a result, and `out` saves it', async () => {
    const c = openCase('example');
    const { value } = await inScript(
      c,
      `const baseline = await api.check({ cwd, update: true });
       const options = { cwd, maxContractFelts: 3000, out: 'verdict' };
       return [baseline, await api.check({ cwd }), await api.check(options)];`,
    );
    const [baseline, passing, failing] = value;
    expect(baseline).toEqual(JSON.parse(c.read('scarb-tune.baseline.json')));
    expect(fourFigures(baseline.contracts)).toEqual((await plainRun('example')).contracts);
    expect([passing.passed, failing.passed]).toEqual([true, false]);
    expect(JSON.parse(c.read('verdict/gate.json'))).toEqual(failing);
    expectValid('gate', failing);
  });

  test('tell of their jobs, with no signal handler installed meanwhile', async () => {
    const { value } = await inScript(
      openCase('example'),
      `const seen = [];
       const handlers = () => process.eventNames().filter((name) => /^SIG/.test(String(name)));
       const onEvent = (event) => seen.push({ ...event, handlers: handlers() });
       await api.sweep({ cwd, thresholds: 50, onEvent, out: 'saved' });
       return seen;`,
    );
    expect(value.flatMap(({ handlers }) => handlers)).toEqual([]);
    expect(value).toContainEqual({ kind: 'started', job: 'contracts at 50', handlers: [] });
    expect(value).toContainEqual({ kind: 'measured', strategy: 50, status: 'ok', handlers: [] });
  });

  test.each([
    ["checkLimits({ cwd, contracts: 'Pol' })", 'unknown-name', /Pol/],
    ["checkLimits({ cwd: 'nowhere' })", 'no-project', /nowhere/],
    ['check({ cwd })', 'no-base', /baseline/],
    ['sweep({ cwd, sizeonly: true })', 'usage', /no option "sizeonly".*"sizeOnly"/],
    ["sweep({ cwd, format: 'csv' })", 'usage', /no option "format"/],
    ['sweep({ cwd, maxThreshold: -1 })', 'usage', /^maxThreshold must be a whole number/],
    ["sweep({ cwd, release: 'true' })", 'usage', /^release must be true or false/],
    ['sweep({ cwd, gas: true, size: true })', 'usage', /cannot be used together/],
    ['sweep(cwd)', 'usage', /takes one object/],
  ])('%s rejects with the code %s', async (call, code, words) => {
    const { error } = await inScript(openCase('example'), `return api.${call};`);
    expect(error).toMatchObject({ name: 'TuneError', code });
    expect(`${error.message} ${error.fix}`).toMatch(words);
  });

  test('a signal ends the jobs, and the call rejects with its reason', async () => {
    const c = openCase('example');
    const file = join(c.home, 'hanging');
    c.intercept('scarb', `case $ARGS in *build*) ${hang(file)} ;; esac`);
    const { error } = await inScript(
      c,
      `const { existsSync } = await import('node:fs');
       const stop = new AbortController();
       setInterval(() => existsSync('${file}') && stop.abort(new Error('enough')), 20).unref();
       return api.checkLimits({ cwd, signal: stop.signal });`,
    );
    expect(error.message).toBe('enough');
    expect((await hanging(file)).filter(isRunning)).toEqual([]);
  });

  test.each([
    'process.exit(7)',
    "process.kill(process.pid, 'SIGINT')",
    "process.kill(process.pid, 'SIGKILL')",
  ])('a script that ends with %s leaves no job and no copy', async (ending) => {
    const c = openCase('example');
    const file = join(c.home, 'hanging');
    c.intercept('scarb', `case $ARGS in *build*) ${hang(file)} ;; esac`);
    const source = `
      import { existsSync } from 'node:fs';
      import { checkLimits } from '${ENTRY}';
      setInterval(() => existsSync('${file}') && ${ending}, 20);
      await checkLimits();`;
    const options = { cwd: c.project, env: c.env, reject: false };
    await execa(process.execPath, ['--input-type=module', '-e', source], options);
    const jobs = await hanging(file);
    await expect
      .poll(() => [...jobs.filter(isRunning), ...readdirSync(c.tmp)], { timeout: 30_000 })
      .toEqual([]);
  });

  test('a listener that throws ends the run with its error', async () => {
    const { error } = await inScript(
      openCase('example'),
      "return api.sweep({ cwd, thresholds: 50, onEvent() { throw new Error('mine'); } });",
    );
    expect(error.message).toBe('mine');
  });
});
