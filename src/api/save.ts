import { rmSync } from 'node:fs';
import { join } from 'node:path';
import type { ExplainResult } from '../commands/explain.ts';
import { callChainsOf } from '../core/explain/call-chains.ts';
import type { Explained } from '../core/explain/explained.ts';
import type { GasReport } from '../core/gas-report/report.ts';
import type { Gate } from '../core/gate/verdict.ts';
import type { Invocation, OutputOptions } from '../core/options.ts';
import { OUTPUT_FILES, type Report } from '../core/report.ts';
import { writeWhole } from '../files/write.ts';
import { explainMarkdown } from '../render/explain/explain-formats.ts';
import { explainPage } from '../render/explain/explain-page.ts';
import { gasReportJson, gasReportMarkdown } from '../render/gas-report/formats.ts';
import { gateMarkdown } from '../render/gate/formats.ts';
import { toJson } from '../render/layout/json.ts';
import { reportMarkdown } from '../render/sweep/formats.ts';

// These functions write a result into the output folder, and return the names of the files.

type Folder = Pick<OutputOptions, 'out' | 'chart'>;
type NamedFile = readonly [name: string, content: string | Buffer];

const GAS_CHART = 'gas-report.png';

async function saveFiles(out: string, files: readonly NamedFile[]): Promise<string[]> {
  for (const [name, content] of files) await writeWhole(join(out, name), content);
  return files.map(([name]) => name);
}

export async function saveReport(report: Report, { out, chart }: Folder): Promise<string[]> {
  const saved = await saveFiles(out, [
    [OUTPUT_FILES.json, toJson(report)],
    [OUTPUT_FILES.markdown, reportMarkdown(report)],
  ]);
  if (!chart) {
    // An older chart would pass for this report's.
    rmSync(join(out, OUTPUT_FILES.chart), { force: true });
    return saved;
  }
  const { drawChart } = await import('../render/chart/chart.ts');
  return [...saved, ...(await saveFiles(out, [[OUTPUT_FILES.chart, await drawChart(report)]]))];
}

export async function saveGasReport(
  report: GasReport,
  { out, chart, arguments: given }: Folder & Pick<Invocation, 'arguments'>,
): Promise<string[]> {
  const saved = await saveFiles(out, [
    ['gas-report.json', gasReportJson(report)],
    ['gas-report.md', gasReportMarkdown(report, given.sweep)],
  ]);
  // An older chart would pass for this report's.
  rmSync(join(out, GAS_CHART), { force: true });
  if (!chart) return saved;
  const { drawGasBars } = await import('../render/chart/gas-bars.ts');
  return [...saved, ...(await saveFiles(out, [[GAS_CHART, await drawGasBars(report)]]))];
}

export const saveGate = (gate: Gate, { out }: Folder): Promise<string[]> =>
  saveFiles(out, [
    [OUTPUT_FILES.gateJson, toJson(gate)],
    [OUTPUT_FILES.gateMarkdown, gateMarkdown(gate)],
  ]);

/** Call this before a gate runs. If it is cut short, an earlier verdict would pass for its own. */
export function removeGate({ out }: Pick<Folder, 'out'>): void {
  for (const name of [OUTPUT_FILES.gateJson, OUTPUT_FILES.gateMarkdown])
    rmSync(join(out, name), { force: true });
}

/** An empty patch removes the file, because an earlier run's patch would pass for this run's. */
export async function savePatch(path: string, patch: string): Promise<void> {
  if (patch) await writeWhole(path, patch);
  else rmSync(path, { force: true });
}

async function treemaps({ contracts, profile, strategy }: Explained): Promise<NamedFile[]> {
  const { drawTreemap } = await import('../render/chart/treemap.ts');
  return contracts.map((explanation) => [
    `treemap-${explanation.path.replace(/\W+/g, '-')}.png`,
    drawTreemap(explanation, `${profile} profile, inlining-strategy ${strategy}`),
  ]);
}

export const saveExplained = async (
  { explained, code }: ExplainResult,
  { out, chart }: Folder,
): Promise<string[]> =>
  saveFiles(out, [
    ['explain.json', toJson(explained)],
    ['explain.md', explainMarkdown(explained)],
    ['explain.html', explainPage(explained, code.map(callChainsOf))],
    ...(chart ? await treemaps(explained) : []),
  ]);
