import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { execa } from 'execa';
import { parse } from 'yaml';

export const ROOT = join(import.meta.dirname, '../..');
export const action = parse(readFileSync(join(ROOT, 'action.yml'), 'utf8'));
export const gateStep = action.runs.steps.find(({ name }) => name === 'Run the gate');

/** These tests may run on GitHub themselves. */
const NO_EVENT = Object.fromEntries(
  Object.keys(process.env)
    .filter((name) => name.startsWith('GITHUB_'))
    .map((name) => [name, undefined]),
);

/** Runs one step of action.yml as a runner would, with its expressions filled in. */
export function runStep(step, { cwd, env, actionPath = ROOT }, inputs = {}) {
  const fill = (text) =>
    text.replace(
      /\$\{\{ inputs\.([\w-]+) \}\}/g,
      (_, name) => inputs[name] ?? action.inputs[name].default ?? '',
    );
  const fromEvent = (text) =>
    text.replace('${{ github.event.pull_request.base.sha }}', env?.BASE_SHA ?? '');
  const own = Object.fromEntries(
    Object.entries(step.env ?? {}).map(([name, value]) => [name, fromEvent(fill(value))]),
  );
  return execa('bash', ['--noprofile', '--norc', '-eo', 'pipefail', '-c', fill(step.run)], {
    cwd: resolve(cwd, fill(step['working-directory'] ?? '.')),
    env: { ...NO_EVENT, ...env, ...own, GITHUB_ACTION_PATH: actionPath, GITHUB_ACTIONS: 'true' },
    reject: false,
    all: true,
  });
}
