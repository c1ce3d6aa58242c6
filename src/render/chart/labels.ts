import type { Chart, Plugin } from 'chart.js';
import { BOLD_FONT, FONT } from './style.ts';

export interface Label {
  readonly text: string;
  readonly colour: string;
  /** The point that the label names, in pixels. */
  readonly x: number;
  readonly y: number;
  /** The label is left out if there is no free place for it. */
  readonly minor?: boolean;
}

interface Box {
  left: number;
  top: number;
  width: number;
}

const HEIGHT = 22;

const overlap = (a: Box, b: Box): boolean =>
  a.left < b.left + b.width && b.left < a.left + a.width && Math.abs(a.top - b.top) < HEIGHT;

const ringOf = ({ x, y }: Label): Box => ({
  left: x - HEIGHT / 2,
  top: y - HEIGHT / 2,
  width: HEIGHT,
});

/** Writes each label beside its point, at the first place that is inside the plot and still free. */
export const labelPlugin = (labelsOf: (chart: Chart) => Label[]): Plugin => ({
  id: 'labels',
  afterDatasetsDraw(chart) {
    const { ctx, chartArea: area } = chart;
    const labels = labelsOf(chart);
    const taken: Box[] = [];
    ctx.save();
    ctx.textBaseline = 'middle';
    ctx.textAlign = 'left';
    for (const { text, colour, x, y, minor } of labels) {
      ctx.font = minor ? `14px ${FONT}` : `16px ${BOLD_FONT}`;
      const width = Math.min(ctx.measureText(text).width + 8, Math.floor(area.width));
      const rows = minor ? [0.2, -1.2] : [-1.6, 0.6, -2.7, 1.7, 2.8, 3.9];
      const boxes = (lefts: number[]): Box[] =>
        rows.flatMap((row) => lefts.map((left) => ({ left, top: y + row * HEIGHT, width })));
      const places = [
        ...boxes([x + 4, x - 4 - width]),
        ...boxes(minor ? [] : [area.right - width]),
      ].filter(
        ({ left, top }) =>
          left >= area.left &&
          left + width <= area.right &&
          top >= area.top &&
          top + HEIGHT <= area.bottom,
      );
      const free = places.filter((box) => !taken.some((other) => overlap(box, other)));
      const hidesWinner = (box: Box): boolean =>
        labels.some((label) => !label.minor && label.text !== text && overlap(box, ringOf(label)));
      const place =
        free.find((box) => !hidesWinner(box)) ?? (minor ? undefined : (free[0] ?? places[0]));
      if (!place) continue;
      taken.push(place);
      ctx.fillStyle = '#ffffffd0';
      ctx.fillRect(place.left, place.top + 2, width, HEIGHT - 4);
      ctx.fillStyle = colour;
      ctx.fillText(text, place.left + 4, place.top + HEIGHT / 2, width - 8);
    }
    ctx.restore();
  },
});

export const pixelOf = (chart: Chart, scale: string, value: number): number =>
  chart.scales[scale]?.getPixelForValue(value) ?? 0;
