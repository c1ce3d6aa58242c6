import { comparedNothing, lacksTools } from '../../core/gate/gate.ts';
import type { Change, Entry, Gate, Unmeasured } from '../../core/gate/verdict.ts';
import type { Breach } from '../../core/limits.ts';
import { lastSegment } from '../../core/names.ts';
import { counted, grouped, signedPercent } from '../../core/text.ts';
import type { Block } from '../layout/document.ts';
import { baseNameOf, failingIn, figureOf } from './gate-reasons.ts';
import { rowsOf } from './gate-rows.ts';
import { shortNameOf } from './gate-tables.ts';

/** Such as "9.35% more" or "2.00% smaller". */
function byHowMuch({ percent, change }: Change, [more, less]: readonly [string, string]): string {
  const amount = percent === null ? grouped(change) : signedPercent(percent).slice(1);
  return `${amount} ${change > 0 ? more : less}`;
}

function changeReason(change: Change, runner: Gate['runner']): string {
  const name = shortNameOf(change);
  if (change.kind === 'entryPoint') return `${name} costs ${byHowMuch(change, ['more', 'less'])}`;
  if (change.kind === 'contract') return `${name} is ${byHowMuch(change, ['larger', 'smaller'])}`;
  if (change.figure === 'storageSlots')
    return `${name} fills ${counted(Math.abs(change.change), `${change.change > 0 ? 'more' : 'fewer'} storage slot`)}`;
  return `${name} uses ${byHowMuch(change, ['more', 'less'])} ${figureOf(change, runner)}`;
}

function breachReason({ contract, entryPoint, libfunc, library, budget }: Breach): string {
  const name = [lastSegment(contract), ...(entryPoint === undefined ? [] : [entryPoint])].join(
    '::',
  );
  if (library !== undefined) return `${name} has a stale class hash for ${lastSegment(library)}`;
  if (libfunc !== undefined) return `${name} uses a libfunc that is not allowed`;
  return `${name} is over ${budget ? 'its budget' : 'a limit'}`;
}

function unmeasuredReason(entry: Unmeasured, gate: Gate): string {
  if (entry.side === 'current')
    return `${shortNameOf(entry)} ${entry.reason === 'failing' ? 'fails' : 'is no longer measured'}`;
  if (entry.reason === 'failing')
    return 'tests fail in the base, so their calls cannot be compared';
  return `${baseNameOf(gate)} has no gas for ${shortNameOf(entry)}`;
}

/** Each reason for which the gate fails, in a few words. The one that matters most to a reviewer comes first. */
function reasonsToFail(gate: Gate): string[] {
  const isFailing = failingIn(gate);
  const changed = (kind: Entry['kind']): string[] =>
    rowsOf(gate.changes.filter((change) => change.kind === kind && change.fails)).map(({ shown }) =>
      changeReason(shown, gate.runner),
    );
  return [
    ...gate.breaches.filter(({ fails }) => fails).map(breachReason),
    ...changed('entryPoint'),
    ...gate.unmeasured.filter(isFailing).map((entry) => unmeasuredReason(entry, gate)),
    ...changed('contract'),
    ...changed('test'),
    ...gate.removed.filter(isFailing).map((entry) => `${shortNameOf(entry)} no longer exists`),
    ...gate.added.filter(isFailing).map((entry) => `${shortNameOf(entry)} is new`),
    ...(gate.gap?.fails ? [`strategy ${gate.gap.best} is better than ${gate.gap.current}`] : []),
    ...(lacksTools(gate) ? ['a pinned tool is not available'] : []),
    ...(comparedNothing(gate) ? ['nothing was measured on both sides'] : []),
  ];
}

function reasonToPass({
  sameInputs,
  changes,
  changedClasses,
  accepted,
  runner,
  compared,
}: Gate): string {
  if (sameInputs) return 'nothing that a build or a test reads has changed';
  const hasGrown = changes.some(({ decides, change }) => decides && change > 0);
  if (accepted.length > 0 && (hasGrown || compared === 0))
    return 'what grew is accepted, or within the tolerance';
  if (hasGrown) return 'what grew is within the tolerance';
  if (compared === 0) return 'every entry is new, and within the limits';
  if (changedClasses.length === 0 && runner !== null)
    return 'no class has changed, and no gas that counts has grown';
  return runner === null ? 'no class is larger' : 'no call costs more, and no class is larger';
}

/** The verdict's first line: whether it passed, and why. */
export function headline(gate: Gate): Block {
  return gate.passed
    ? { kind: 'title', text: `Passed: ${reasonToPass(gate)}`, tone: 'good' }
    : { kind: 'title', text: `Failed: ${reasonsToFail(gate)[0] ?? ''}`, tone: 'bad' };
}
