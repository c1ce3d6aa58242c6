import type { Job, RunEvent } from '../core/events.ts';
import { sum } from '../core/lists.ts';
import { grouped } from '../core/text.ts';
import { gasName } from '../render/layout/document.ts';
import { bar } from '../render/layout/terminal.ts';
import type { Messenger } from './messenger.ts';

const REDRAW_MS = 500;

/** Off a terminal, the long jobs are named at this interval. */
const STILL_RUNNING_MS = 60_000;

const clock = (seconds: number): string =>
  seconds < 90 ? `${Math.ceil(seconds)} s` : `${Math.round(seconds / 60)} min`;

/** Turns a run's events into a status line with an estimate, or into plain lines off a terminal. */
export function trackProgress(messenger: Messenger, verbose: boolean) {
  /** When each running job began. */
  const running = new Map<string, number>();
  const timed = ([name, began]: [string, number]): string =>
    `${name} (${clock((performance.now() - began) / 1000)})`;
  const times = new Map<Job['task'], number[]>();
  const rows = { planned: 0, done: 0, cached: 0 };
  let slots = 1;

  /** Each kind of job that recurs is due once more for every row that has not had it. */
  function work(): { done: number; left: number } {
    const left = [...times].map(([task, seconds]) => {
      const recurs =
        task === 'contracts' || task === 'tests' || (task === 'test build' && seconds.length > 1);
      const due = rows.planned - Math.max(rows.done, rows.cached + seconds.length);
      return recurs ? (Math.max(0, due) * sum(seconds)) / seconds.length : 0;
    });
    return { done: sum([...times.values()].flat()), left: sum(left) };
  }

  function draw(): void {
    if (running.size === 0) return;
    const { done, left } = work();
    const sweeping = rows.done < rows.planned;
    const parts = [
      ...(sweeping
        ? [
            `${bar(left > 0 ? done / (done + left) : rows.done / rows.planned)} ${rows.done}/${rows.planned}`,
          ]
        : []),
      ...(sweeping && left > 0 ? [`about ${clock(left / slots)} left`] : []),
      [...running].map(timed).join(', '),
    ];
    messenger.status(parts.join('  '));
  }

  function record(event: RunEvent): void {
    switch (event.kind) {
      case 'planned':
        rows.planned = event.rows;
        rows.done = event.done;
        return;
      case 'started':
        slots = event.slots;
        running.set(event.job.name, performance.now());
        if (
          !messenger.live &&
          !verbose &&
          (rows.done === rows.planned || event.job.task === 'test build')
        ) {
          messenger.say('progress', `Starting: ${event.job.name}`);
        }
        return;
      case 'finished':
        running.delete(event.job.name);
        times.set(event.job.task, [...(times.get(event.job.task) ?? []), event.seconds]);
        if (verbose)
          messenger.say(
            'progress',
            `Finished: ${event.job.name}, in ${event.seconds.toFixed(2)} s`,
          );
        return;
      case 'measured': {
        const { strategy, status, gas, callGas } = event.row;
        rows.done += 1;
        if (event.cached) rows.cached += 1;
        const ofTests = gas === null ? '' : `, test ${gasName(event.runner)} ${grouped(gas)}`;
        const figures = `${status}${callGas === null ? ofTests : `, call gas ${grouped(callGas)}`}${event.cached ? ' (cached)' : ''}`;
        if (!messenger.live || verbose)
          messenger.say('progress', `[${rows.done}/${rows.planned}] ${strategy}: ${figures}`);
        return;
      }
      case 'status':
        messenger.status(event.text);
        return;
      case 'shortcuts':
        if (verbose)
          messenger.say('progress', `Shortcuts used: ${event.used.join(', ') || 'none'}`);
        return;
      case 'note':
      case 'warning':
      case 'outcome':
      case 'progress':
        messenger.say(event.kind, event.text);
    }
  }

  function tellOfLongJobs(): void {
    for (const job of running)
      if (performance.now() - job[1] >= STILL_RUNNING_MS / 2)
        messenger.say('progress', `Still running: ${timed(job)}`);
  }

  const timer = messenger.live
    ? setInterval(draw, REDRAW_MS)
    : setInterval(tellOfLongJobs, STILL_RUNNING_MS);
  return {
    emit: (event: RunEvent): void => {
      record(event);
      if (messenger.live) draw();
    },
    /** Takes the status line away, until the next job starts. */
    clear: (): void => messenger.status(''),
    stop: (): void => {
      clearInterval(timer);
      messenger.status('');
    },
  };
}
