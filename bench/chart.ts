import { drawPng } from '../src/render/chart/canvas.ts';
import { INK } from '../src/render/chart/style.ts';

export function chartOf(results) {
  const all = Object.values(results);
  const bars = (label, key, backgroundColor) => ({
    label,
    backgroundColor,
    data: all.map((result) => result[key].seconds.median),
  });
  const labels = Object.entries(results).map(([name, result]) => [
    name,
    `${result.work.thresholds.length} thresholds`,
    `${result.speedUp.median.toFixed(1)} times faster`,
  ]);
  const data = {
    labels,
    datasets: [
      bars('snforge optimize-inlining', 'peer', INK.faint),
      bars('scarb-tune', 'ours', INK.gas),
    ],
  };
  const options = {
    indexAxis: 'y',
    scales: { x: { title: { display: true, text: 'Seconds' } } },
    plugins: { legend: { position: 'bottom' } },
  };
  return drawPng({
    title: 'Wall time of a cold sweep',
    subtitle: 'Same thresholds, test and contracts; medians',
    height: 460,
    panels: [{ share: 1, chart: { type: 'bar', data, options } }],
  });
}
