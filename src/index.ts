import type * as Published from '../types/index.js';
import { callCommand, type Environment } from './api/call.ts';
import * as commands from './api/commands.ts';
import { warningsOf } from './core/sweep/findings.ts';

// The functions for scripts. Everything that this file exports is a promise to them.

const environment = (): Environment => ({ cwd: process.cwd(), env: { ...process.env } });

export const sweep: typeof Published.sweep = (options = {}) =>
  callCommand('sweep', options, environment(), async (session) => {
    const { report, refusal } = await commands.sweep(session);
    for (const text of warningsOf(report)) session.emit({ kind: 'warning', text });
    if (refusal) throw refusal;
    return report;
  });

export function check(options: Published.UpdateOptions): Promise<Published.Baseline>;
export function check(options?: Published.CheckOptions): Promise<Published.Gate>;
export function check(
  options: Published.CheckOptions | Published.UpdateOptions = {},
): Promise<Published.Gate | Published.Baseline> {
  return callCommand('check', options, environment(), async (session) =>
    session.options.update ? (await commands.update(session)).baseline : commands.check(session),
  );
}

export const checkLimits: typeof Published.checkLimits = (options = {}) =>
  callCommand('checkLimits', options, environment(), commands.checkLimits);

export const explain: typeof Published.explain = (options = {}) =>
  callCommand(
    'explain',
    options,
    environment(),
    async (session) => (await commands.explain(session)).explained,
  );

export const gasReport: typeof Published.gasReport = (options = {}) =>
  callCommand('gasReport', options, environment(), async (session) => {
    const { report } = await commands.gasReport(session);
    for (const text of report.warnings) session.emit({ kind: 'warning', text });
    return report;
  });
