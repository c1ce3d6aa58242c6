import { referenceOf, type Report } from '../../core/report.ts';
import { subjectOf } from '../sweep/sweep.ts';
import { drawPng } from './canvas.ts';
import { curvesPanel } from './curves.ts';
import { frontPanel } from './front.ts';
import { searchPanel } from './search.ts';

function panelsOf(report: Report) {
  const { functions: found } = report;
  if (!found) {
    return [
      { chart: curvesPanel(report), share: 5 },
      ...(report.front.length > 0 ? [{ chart: frontPanel(report), share: 3 }] : []),
    ];
  }
  const hasGas = found.trials.some(({ gas }) => gas !== null);
  const figures = hasGas ? (['felts', 'gas'] as const) : (['felts'] as const);
  return figures.map((figure) => ({ chart: searchPanel(report, found, figure), share: 1 }));
}

function referenceName(report: Report): string {
  const { strategy = report.current } = referenceOf(report) ?? {};
  return strategy === report.current ? `the current setting (${strategy})` : `strategy ${strategy}`;
}

export const drawChart = (report: Report): Promise<Buffer> =>
  drawPng({
    title: `${report.project || 'Sweep'}: ${report.functions ? 'the search over #[inline] attributes' : `gas and size, in percent of ${referenceName(report)}`}`,
    subtitle: `${subjectOf(report)}; Cairo ${report.toolchain.cairo}`,
    height: 780,
    panels: panelsOf(report),
  });
