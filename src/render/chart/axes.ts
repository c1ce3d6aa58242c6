import { nearestLimitShare, total } from '../../core/limits.ts';
import { range } from '../../core/lists.ts';
import { allContracts, type Report, type Row } from '../../core/report.ts';
import { isThreshold, type Strategy } from '../../core/strategy.ts';
import { rankedGas } from '../../core/sweep/basis.ts';
import { isHighThreshold, USUAL_MAX } from '../../core/sweep/high-thresholds.ts';
import { changeIn } from './percent.ts';
import { axis, gasAxis, INK } from './style.ts';

/** The share of a limit, in percent, from which it gets a strip of its own. */
const NEAR_LIMIT = 70;

export interface Curve {
  readonly label: string;
  readonly colour: string;
  readonly of: (row: Row) => number | null;
}

/** One of the plots that are stacked over the shared threshold axis. */
export interface Strip {
  readonly id: string;
  readonly title: string;
  readonly weight: number;
  readonly curves: readonly Curve[];
  /** Levels to draw a line at. */
  readonly rules?: readonly { at: number; label: string }[];
}

export function stripsOf(report: Report): Strip[] {
  const { results, limits, headroom, basis } = report;
  const felts = (figure: 'casmFelts' | 'sierraFelts') =>
    changeIn(report, (row) => (row.contracts.length > 0 ? total(row.contracts, figure) : null));
  const share = (row: Row): number | null =>
    (nearestLimitShare(allContracts(row), limits) ?? NaN) * 100 || null;
  const near = results.some(
    (row) => row.status === 'over-limit' || (share(row) ?? 0) >= NEAR_LIMIT,
  );
  const strips: Strip[] = [
    {
      id: 'gas',
      title: `${gasAxis(report)}, change`,
      weight: 2,
      curves: [
        {
          label: gasAxis(report),
          colour: INK.gas,
          of: changeIn(report, (row) => rankedGas(row, basis)),
        },
      ],
    },
    {
      id: 'size',
      title: 'Size, change',
      weight: 2,
      curves: [
        { label: 'CASM felts', colour: INK.size, of: felts('casmFelts') },
        { label: 'Sierra felts', colour: INK.sierra, of: felts('sierraFelts') },
      ],
    },
    {
      id: 'limit',
      title: '% of limit',
      weight: 1.2,
      curves: near ? [{ label: 'Share of the nearest limit', colour: INK.limit, of: share }] : [],
      rules: [
        { at: 100, label: 'limit' },
        ...(headroom > 0 ? [{ at: 100 - headroom, label: 'headroom' }] : []),
      ],
    },
  ];
  return strips.filter(({ curves }) =>
    curves.some(({ of }) => results.some((row) => of(row) !== null)),
  );
}

/** Whether a row lies far above the usual range, where thresholds double from one to the next. */
export const isHigh = ({ highThresholds }: Report, { strategy }: Pick<Row, 'strategy'>): boolean =>
  highThresholds && isHighThreshold(strategy);

/** The thresholds at their values, high ones on a logarithmic scale, and the words to the right. */
export function horizontal(report: Report) {
  const strategies = report.results.map(({ strategy }) => strategy);
  const words = strategies.filter((strategy) => !isThreshold(strategy));
  const high = strategies.filter((strategy) => isHigh(report, { strategy })).filter(isThreshold);
  const usual = strategies.filter(isThreshold).filter((at) => !high.includes(at));
  const [first = 0, last = 0] = [usual[0], high.length > 0 ? USUAL_MAX : usual.at(-1)];
  const step =
    range(0, 10)
      .flatMap((power) => [1, 2, 2.5, 5].map((digit) => digit * 10 ** power))
      .find(
        (size) => Number.isInteger(size) && (last - first) / size <= (high.length > 0 ? 5 : 10),
      ) ?? 1;
  const room = Math.max(last - first, 1) / (high.length > 0 ? 5 : 8);
  const doublings = Math.ceil(Math.log2((high.at(-1) ?? USUAL_MAX) / USUAL_MAX));
  const xOf = (strategy: Strategy): number => {
    if (!isThreshold(strategy)) return last + room * (doublings + words.indexOf(strategy) + 1);
    return high.length > 0 && strategy > last ? last + room * Math.log2(strategy / last) : strategy;
  };
  const ticks = [
    ...(usual.length > 0 ? range(Math.ceil(first / step) * step, last, step) : []),
    ...range(1, doublings).map((power) => last * 2 ** power),
    ...words,
  ];
  const title = `inlining-strategy${high.length > 0 ? ` (logarithmic above ${last})` : ''}`;
  return {
    xOf,
    scale: {
      ...axis(title, {
        autoSkip: false,
        maxTicksLimit: 20,
        callback: (_, index) => String(ticks[index]),
      }),
      min: first - room / 3,
      max: xOf(words.at(-1) ?? last * 2 ** doublings) + room / 2,
      afterBuildTicks: (scale: { ticks: { value: number }[] }) =>
        (scale.ticks = ticks.map((tick) => ({ value: xOf(tick) }))),
    },
  };
}
