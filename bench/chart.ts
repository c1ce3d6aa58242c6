import { drawPng } from '../src/render/chart/canvas.ts';
import { INK } from '../src/render/chart/style.ts';

export function chartOf(results) {
  const all = Object.values(results);
  const bars = (label, backgroundColor) => ({
    label,
    backgroundColor,
    data: all.map((result) => result.figures[`${label}, s`].median),
  });
  const labels = Object.entries(results).map(([name, result]) => [
    name,
    `${result.figures['Times faster'].median.toFixed(1)} times faster`,
  ]);
  const data = {
    labels,
    datasets: [bars('snforge optimize-inlining', INK.faint), bars('scarb-tune', INK.gas)],
  };
  const options = {
    indexAxis: 'y',
    scales: { x: { title: { display: true, text: 'Seconds' } } },
    plugins: { legend: { position: 'bottom' } },
  };
  return drawPng({
    title: 'Wall time of a cold sweep',
    subtitle: 'Same thresholds, test and contracts',
    height: 460,
    panels: [{ share: 1, chart: { type: 'bar', data, options } }],
  });
}
