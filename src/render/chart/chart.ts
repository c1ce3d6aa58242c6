import type { Report } from '../../core/report.ts';
import { subjectOf } from '../sweep.ts';
import { drawPng } from './canvas.ts';
import { curvesPanel } from './curves.ts';
import { frontPanel } from './front.ts';

export const drawChart = (report: Report): Promise<Buffer> =>
  drawPng({
    title: `${report.project || 'Sweep'}: gas and size by inlining-strategy`,
    subtitle: `${subjectOf(report)}; Cairo ${report.toolchain.cairo}`,
    height: 780,
    panels: [
      { chart: curvesPanel(report), share: 5 },
      ...(report.front.length > 0 ? [{ chart: frontPanel(report), share: 3 }] : []),
    ],
  });
