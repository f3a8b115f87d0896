/** Reads the lines of one trace, with the rules that span actions. */
import { limits } from './files/limits';
import { Mistake } from './files/source-error';
import { readAction } from './grammar';
import { Names } from './names';
import type { Action, Mode } from './trace';

/** Applies `step` to each action of a line, and marks a `Mistake` with the action that it is in. */
function each<Item, Result>(items: readonly Item[], step: (item: Item, index: number) => Result): Result[] {
  return items.map((item, index) => {
    try {
      return step(item, index);
    } catch (error) {
      if (error instanceof Mistake) error.action = index;
      throw error;
    }
  });
}

function checkRacer(action: Action, index: number, racers: readonly Action[]): void {
  if (action.kind !== 'call')
    throw new Mistake(`only calls can race: give "${action.name}" its own line.`, 0);
  if (racers.slice(0, index).some((other) => other.kind === 'call' && other.actor === action.actor)) {
    throw new Mistake(`"${action.actor}" cannot make two calls at once.`, 0);
  }
}

/** The checks that text and JSON share. It is given the lines of one trace in order, as words. */
export class LineReader {
  private readonly names = new Names();

  constructor(readonly mode: Mode) {}

  read(line: readonly (readonly string[])[]): Action[] {
    if (line.length > limits.racingCalls) {
      throw new Mistake(`more than the limit of ${limits.racingCalls} calls race.`, 0, limits.racingCalls);
    }
    const actions = each(line, readAction);
    each(actions, (action, index) => {
      if (actions.length > 1) checkRacer(action, index, actions);
      if (action.kind === 'internal' && this.mode !== 'stepwise') {
        throw new Mistake('an internal step needs a trace whose first line is "stepwise".', 0);
      }
      this.names.checkUses(action);
    });
    // Racing calls start together, so none can use a name that another introduces. Their results come later, and
    // can.
    each(actions, (action) => this.names.introduce(action));
    each(actions, (action, index) => this.names.checkResult(action, line[index]));
    return actions;
  }
}
