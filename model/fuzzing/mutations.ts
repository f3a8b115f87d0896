/**
 * Variations of a run. Most mistakes are a common case with one fact more, and that fact must often be made
 * early: a stopped process can no longer ignore a signal. So a run is changed in the middle, and made again.
 */
import { processOf, renameAction } from '../../traces/actions';
import { formatAction } from '../../traces/format';
import type { Call } from '../../traces/trace';
import { introducerOf, newcomerOf, startsActor } from '../../traces/traits';
import { pick, type Choose } from '../random/draw';
import type { ScriptLine } from '../replay/scripts';
import { beginningsOf, linesOf, type Run } from './corpus';
import type { Wanted } from './generator';
import type { RunNames } from './run-names';

/** A line to be made again, or a place for a new call: any, one of this name, or an ending. */
export type Slot = { readonly again: ScriptLine } | { readonly draw: Wanted };

export interface Variation {
  readonly from: Run;
  readonly slots: readonly Slot[];
}

const callOf = (line: ScriptLine): Call => line.actions[0] as Call;
const again = (lines: readonly ScriptLine[]): Slot[] => lines.map((line) => ({ again: line }));
const newCalls = (count: number, draw: Wanted = 'any'): Slot[] => Array<Slot>(count).fill({ draw });

/** A process, or a thread, gets a double: all that it does, and all that is done to it, happens to that too. */
function doubled(lines: readonly ScriptLine[], name: string): ScriptLine[] {
  const double = (other: string): string =>
    other === name || processOf(other) === name ? `${name}2${other.slice(name.length)}` : other;
  return lines.flatMap((line, at) => {
    const copy = renameAction(callOf(line), { process: double, thread: double });
    const isOwn = formatAction(copy) !== formatAction(callOf(line));
    return isOwn && (at < lines.length - 1 || at === 0) ? [line, { ...line, actions: [copy] }] : [line];
  });
}

/** Its caller starts a process or a thread, which makes the same call first. */
function echoed(line: ScriptLine, kind: 'process' | 'thread'): ScriptLine[] {
  const call = callOf(line);
  const birth: Call = { kind: 'call', actor: call.actor, name: introducerOf(kind), args: ['echo'] };
  return [{ actions: [birth] }, { ...line, actions: [{ ...call, actor: newcomerOf(birth)!.name }] }];
}

export function vary(run: Run, choose: Choose): Variation {
  const lines = linesOf(run);
  const beginnings = beginningsOf(run);
  const at = choose(lines.length);
  const last = lines.length - 1;
  const put = (place: number, slots: Slot[], replaced = 0): Variation => ({
    from: beginnings[place],
    slots: [...slots, ...again(lines.slice(place + replaced))],
  });
  const alike: Slot = { draw: callOf(lines[at]).name };
  const births = [...lines.keys()].filter((place) => startsActor(callOf(lines[place])));
  const variations: (() => Variation)[] = [
    () => put(at, newCalls(1)),
    () => put(at, newCalls(2 + choose(7), 'builder')),
    () => put(choose(2) === 0 ? at : last, newCalls(2 + choose(7), 'builder')),
    () => put(last, newCalls(1)),
    () => put(at, newCalls(2 + choose(3))),
    () => put(at + choose(2), [alike]),
    () => put(at, [alike], 1),
    () => put(at, again(echoed(lines[at], choose(3) === 0 ? 'thread' : 'process'))),
    () => put(last, [...newCalls(choose(3)), ...newCalls(1 + choose(2), 'sleeper')]),
    () => put(at, [], 1),
    () => put(last, [...newCalls(choose(3)), { draw: 'ending' }], 1),
    () => put(last + 1, newCalls(4)),
    () =>
      put(
        at,
        [{ again: { ...lines[at], seed: choose(1 << 24), steps: choose(5) } }, ...newCalls(choose(2))],
        1,
      ),
    () => {
      const birth = births.length === 0 ? at : pick(births, choose);
      return {
        from: beginnings[birth],
        slots: again(doubled(lines.slice(birth), newcomerOf(callOf(lines[birth]))?.name ?? '')),
      };
    },
  ];
  return pick(variations, choose)();
}

/** The line in the names of the run that it is now a part of. `aliases` is added to. */
export function adapted(line: ScriptLine, names: RunNames, aliases: Map<string, string>): Call | undefined {
  const process = (name: string): string => aliases.get(name) ?? '?';
  const thread = (name: string): string => aliases.get(name) ?? '?.?';
  const call = callOf(line);
  const newcomer = newcomerOf(call);
  if (!aliases.has(call.actor)) return undefined;
  if (newcomer !== undefined) {
    const [fresh] = names.fresh(newcomer.kind, thread(call.actor));
    if (fresh === undefined) return undefined;
    const own = { ...call, actor: thread(call.actor), args: [fresh] };
    if (newcomer.kind !== 'pipe') aliases.set(newcomer.name, newcomerOf(own)!.name);
    return own;
  }
  const own = renameAction(call, { process, thread });
  return names.knows(own) ? own : undefined;
}
