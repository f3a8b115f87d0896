/** A slip is one field left wrong by one call: a change that is not made, or a value that is lost. */
import type { State } from '../../../model/oracle/observed-world';
import type { Call } from '../../../traces/trace';
import { calls } from '../../../spec/vocabulary';
import type { Run } from '../../../model/oracle/run';
import { onlyTells } from '../answers';
import { CellNames, cellsOf, type Part } from './cells';
import type { Mark } from './mark';

export interface Slip {
  /** Which field, whose, and what is wrong with it. */
  readonly text: string;
  /** The field's path, if the call rightly leaves something in it. */
  readonly holds?: string;
  readonly isOfChange: boolean;
  /** The slip at this call, first alone and then under each circumstance, with what it is worth to catch that. */
  readonly cases: [key: number, worth: number][];
  states(): readonly State[];
}

/** No kernel loses these and goes on, and the logs are the observer's. */
const neverLost =
  /\.(life|parent|session|exists|awaiting|result|held|handled|effects|siginfo)$|^processes\.group$/;

/** As against a slip alone: a change is more often left out under one circumstance than a value is lost under it. */
const worths = { changeUnder: 0.15, lossUnder: 0.05, ofBystander: 0.25, atQuestion: 0.1 };

const ids = new Map<string, number>();
const mostIds = 2 ** 17;
const idOf = (text: string): number => ids.get(text) ?? ids.set(text, ids.size + 1).size;

/** Of the run's last line. `past` has the calls before it. */
export function slipsOf(run: Run, mark: Mark, past: readonly Mark[]): Slip[] {
  const { store } = run.observed.world;
  const call = run.actions[0] as Call;
  const names = new CellNames(run, mark.about);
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
      ...past.flatMap(({ text, about }) => (about.includes(mark.about.at(-1)!) ? `after ${text}` : [])),
      ...call.args.slice(calls[call.name].parameters.length),
    ].map(idOf),
  );

  const slipOf = (part: Part, isOfChange: boolean): Slip => {
    const { cell, bits, path } = part;
    const isEmpty = (is[cell] & bits) === 0;
    const text = `${!isOfChange ? 'loses' : isEmpty ? 'keeps' : 'does not set'} ${part.text}`;
    const key = (idOf(mark.text) * mostIds + idOf(text)) * mostIds;
    const worth =
      (onlyTells(call.name) ? worths.atQuestion : 1) *
      (!isOfChange && isOthers(part) ? worths.ofBystander : 1);
    const further = worth * (isOfChange ? worths.changeUnder : worths.lossUnder);
    const wrong = isOfChange ? was[cell] & bits : 0;
    return {
      text,
      holds: isEmpty ? undefined : path,
      isOfChange,
      cases: [[key, worth], ...[...circumstances].map((id): [number, number] => [key + id, further])],
      states: () => run.where(() => (store.write(cell, (store.cells[cell] & ~bits) | wrong), true)).states,
    };
  };
  const lost = held.filter(
    ({ cell, bits, path }) => ((was[cell] ^ is[cell]) & bits) === 0 && !neverLost.test(path),
  );
  return [...changed.map((part) => slipOf(part, true)), ...lost.map((part) => slipOf(part, false))];
}
