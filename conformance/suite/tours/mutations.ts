/** A mutation is one field left wrong by one call: a change that is not made, or a value that is lost. */
import type { State } from '../../../model/oracle/observed-world';
import type { Call } from '../../../traces/trace';
import { calls } from '../../../spec/vocabulary';
import type { Run } from '../../../model/oracle/run';
import { onlyTells } from '../questions/answers';
import { CellNames, cellsOf, type Part } from './cells';
import type { CallSummary } from './summary';

export interface Mutation {
  /** Which field, whose, and what is wrong with it. */
  readonly text: string;
  /** The field's path, if the call rightly leaves something in it. */
  readonly holds?: string;
  readonly isOfChange: boolean;
  /** Its coverage keys, each with its worth: first (call, mutation), and then (call, mutation, circumstance). */
  readonly keys: [key: number, worth: number][];
  states(): readonly State[];
}

/** A kernel that lost one of these fields could not go on. The rest are the observer's logs, which no kernel has. */
const neverLost =
  /\.(life|parent|session|exists|awaiting|result|held|handled|effects|siginfo)$|^processes\.group$/;

/** Each is relative to a mutation alone. Kernels skip a change in a special case more often than they lose a value in one. */
const worths = { changeUnder: 0.15, lossUnder: 0.05, ofBystander: 0.25, atQuestion: 0.1 };

const ids = new Map<string, number>();
const mostIds = 2 ** 17;
const idOf = (text: string): number => ids.get(text) ?? ids.set(text, ids.size + 1).size;

/** The mutations that the run's last call could make. `past` has the calls before it. */
export function mutationsOf(run: Run, summary: CallSummary, past: readonly CallSummary[]): Mutation[] {
  const { store } = run.observed.world;
  const call = run.actions[0] as Call;
  const names = new CellNames(run, summary.about);
  const [was, is] = [run.previous!, run].map(({ states }) => cellsOf(run, states[0]));
  const [held, changed]: Part[][] = [[], []];
  for (let cell = 0; cell < was.length; cell++) {
    if (was[cell] !== 0) held.push(...names.parts(cell, was[cell]));
    if (was[cell] !== is[cell]) changed.push(...names.parts(cell, is[cell], was[cell]));
  }
  const isOthers = ({ cell }: Part): boolean => names.ownerOf(cell) === 'other';
  const circumstances = new Set(
    [
      ...held.flatMap((part) => (isOthers(part) && part.path !== 'processes.life' ? [] : part.text)),
      ...past.flatMap(({ text, about }) => (about.includes(summary.about.at(-1)!) ? `after ${text}` : [])),
      ...call.args.slice(calls[call.name].parameters.length),
    ].map(idOf),
  );

  const mutationOf = (part: Part, isOfChange: boolean): Mutation => {
    const { cell, bits, path } = part;
    const isEmpty = (is[cell] & bits) === 0;
    const text = `${!isOfChange ? 'loses' : isEmpty ? 'keeps' : 'does not set'} ${part.text}`;
    const key = (idOf(summary.text) * mostIds + idOf(text)) * mostIds;
    const worth =
      (onlyTells(call) ? worths.atQuestion : 1) * (!isOfChange && isOthers(part) ? worths.ofBystander : 1);
    const further = worth * (isOfChange ? worths.changeUnder : worths.lossUnder);
    const wrong = isOfChange ? was[cell] & bits : 0;
    return {
      text,
      holds: isEmpty ? undefined : path,
      isOfChange,
      keys: [[key, worth], ...[...circumstances].map((id): [number, number] => [key + id, further])],
      states: () => run.where(() => (store.write(cell, (store.cells[cell] & ~bits) | wrong), true)).states,
    };
  };
  const lost = held.filter(
    ({ cell, bits, path }) => ((was[cell] ^ is[cell]) & bits) === 0 && !neverLost.test(path),
  );
  return [...changed.map((part) => mutationOf(part, true)), ...lost.map((part) => mutationOf(part, false))];
}
