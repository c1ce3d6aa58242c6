import type { ChartDataset, LinearScaleOptions } from 'chart.js';
import type { Report } from '../../core/report.ts';
import type { Strategy } from '../../core/strategy.ts';
import { grouped } from '../../core/text.ts';

export const FONT = 'scarb-tune';
/** A family of its own, since the canvas does not pick among one family's weights. */
export const BOLD_FONT = 'scarb-tune-bold';

/** From the Okabe-Ito palette, which readers with colour blindness can tell apart. */
export const INK = {
  text: '#222222',
  faint: '#8a8f98',
  grid: '#e8eaed',
  gas: '#0072b2',
  size: '#009e73',
  sierra: '#56b4e9',
  lifetime: '#cc79a7',
  limit: '#e69f00',
  bad: '#d55e00',
};

export interface Point {
  x: number;
  y: number;
}

export type Series = ChartDataset<'scatter', Point[]>;

export interface Highlight {
  readonly strategy: Strategy;
  readonly label: string;
  readonly colour: string;
}

/** The current setting and the winners, with one label for a strategy that is several of them. */
export function highlightsOf({ current, best }: Report): Highlight[] {
  const roles = [
    { strategy: best.gas, role: 'lowest gas', colour: INK.gas },
    { strategy: best.size, role: 'lowest size', colour: INK.size },
    { strategy: best.lifetime, role: 'lifetime', colour: INK.lifetime },
    { strategy: current, role: 'current', colour: INK.text },
  ];
  return roles.flatMap(({ strategy, colour }, index) => {
    if (
      strategy === null ||
      strategy === undefined ||
      roles.findIndex((other) => other.strategy === strategy) < index
    )
      return [];
    const names = roles.filter((other) => other.strategy === strategy).map(({ role }) => role);
    return { strategy, colour, label: `${names.join(', ')}: ${strategy}` };
  });
}

export const dots = (data: Point[], colour: string, more: Partial<Series> = {}): Series => ({
  data,
  borderColor: colour,
  backgroundColor: colour,
  pointRadius: 4,
  borderJoinStyle: 'round',
  ...more,
});

export const ring = (data: Point[], colour: string): Series =>
  dots(data, colour, { pointRadius: 10, borderWidth: 3, backgroundColor: 'transparent' });

/** The bounds of some values, with a margin of this share on each side. */
export function boundsOf(values: readonly number[], margin: number): { min: number; max: number } {
  if (values.length === 0) return { min: 0, max: 1 };
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const pad = (high - low) * margin || Math.max(2, high / 100);
  return { min: Math.max(0, low - pad), max: high + pad };
}

type Ticks = Partial<LinearScaleOptions['ticks']>;

export const axis = (title: string, ticks: Ticks = {}) => ({
  type: 'linear' as const,
  title: { display: true, text: title },
  grid: { color: INK.grid },
  ticks: {
    includeBounds: false,
    maxRotation: 0,
    maxTicksLimit: 6,
    precision: 0,
    callback: (value: string | number) => grouped(Number(value)),
    ...ticks,
  },
});

export const legend = {
  position: 'bottom' as const,
  labels: {
    usePointStyle: true,
    boxHeight: 9,
    filter: ({ text }: { text?: string }) => Boolean(text),
  },
};

export function gasAxis({ runner, basis }: Report): string {
  if (basis === 'entryPoints') return 'Call gas';
  return runner === 'snforge' ? "Tests' total gas" : "Tests' gas, as cairo-test estimates it";
}
