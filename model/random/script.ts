/** A script that has been run as it was written, so that each of its lines is one that can be made. */
import { actorOf } from '../../traces/actions';
import type { Action, Trace } from '../../traces/trace';
import type { ScriptLine } from '../replay/scripts';
import type { CallSource, View, Wanted } from './calls';
import { ScriptNames, type Bounds } from './names';

/** A system that runs scripts one line at a time, and can go on from any earlier state. */
export interface Executor<State> {
  readonly calls: CallSource;
  readonly bounds: Bounds;
  readonly initial: State;
  /** The state after one more line, or undefined if the line cannot be made. `names` include the line's own. */
  after(script: Script<State>, line: ScriptLine, names: ScriptNames): State | undefined;
  view(script: Script<State>): View;
  /** Whether the run has gone wrong in this state, which ends the script. */
  hasFailed?(state: State): boolean;
}

/** A place in a script for a call that is still to be drawn. */
export interface Hole {
  /** One call is drawn for each of these, and the fittest is taken. */
  readonly candidates: readonly Wanted[];
  /** A second call for the same line, which races with the first. */
  readonly racer?: Wanted;
  /** The call may leave no thread that could make another. */
  readonly isLast?: boolean;
}

export type Piece = ScriptLine | Hole;

export const hole = (...candidates: Wanted[]): Hole => ({ candidates });

/** It never changes, and shares its earlier lines with every script that starts alike. */
export class Script<State> implements Trace {
  readonly mode = 'settled';
  private knownView: View | undefined;

  private constructor(
    private readonly executor: Executor<State>,
    readonly state: State,
    readonly names: ScriptNames,
    /** In calls. */
    readonly length: number,
    /** The last line, and the script without it. The empty script has neither. */
    readonly line?: ScriptLine,
    readonly earlier?: Script<State>,
  ) {}

  static empty<State>(executor: Executor<State>): Script<State> {
    return new Script(executor, executor.initial, ScriptNames.of([], executor.bounds), 0);
  }

  /** From the empty script to this one. */
  get prefixes(): Script<State>[] {
    return this.earlier === undefined ? [this] : [...this.earlier.prefixes, this];
  }

  get lines(): ScriptLine[] {
    return this.prefixes.flatMap(({ line }) => line ?? []);
  }

  get view(): View {
    return (this.knownView ??= this.executor.view(this));
  }

  get hasFailed(): boolean {
    return this.executor.hasFailed?.(this.state) ?? false;
  }

  /** The script with one more line, which must use its names. Undefined if the line cannot be made. */
  after(line: ScriptLine): Script<State> | undefined {
    const { executor } = this;
    const { actions } = line;
    const length = this.length + actions.filter(({ kind }) => kind === 'call').length;
    if (length > executor.bounds.calls) return undefined;
    if (actions.length > 1 && actorOf(actions[0]) === actorOf(actions[1])) return undefined;
    const names = actions.reduce((known, action) => known.after(action), this.names);
    const state = executor.after(this, line, names);
    return state === undefined ? undefined : new Script(executor, state, names, length, line, this);
  }

  /**
   * Runs the pieces from the start, and passes over those that cannot be made. The first lines are not run again
   * while they are this script's own. `add` gives the script after a piece, and must be given if there are holes.
   */
  rewritten(
    pieces: Iterable<Piece>,
    add = (script: Script<State>, piece: Piece): Script<State> | undefined =>
      script.after(piece as ScriptLine),
  ): Script<State> {
    const [empty, ...known] = this.prefixes;
    let script = empty;
    let aliases: Map<string, string> | undefined;
    for (const piece of pieces) {
      if (aliases === undefined && known[0]?.line === piece) {
        script = known.shift()!;
      } else {
        aliases ??= new Map(script.names.threads.map((name) => [name, name]));
        const own = 'candidates' in piece ? piece : script.adopt(piece, aliases);
        script = (own && add(script, own)) ?? script;
        // A name whose line was passed over does not exist.
        if ('actions' in piece && script.line !== own) script.forgetUnknown(aliases);
      }
      if (script.hasFailed) break;
    }
    return script;
  }

  private adopt(line: ScriptLine, aliases: Map<string, string>): ScriptLine | undefined {
    const actions = line.actions.flatMap((action): Action | [] => {
      const own = this.names.adopt(action, aliases);
      return (own?.kind === 'call' ? this.executor.calls.intern(own) : own) ?? [];
    });
    return actions.length === 0 ? undefined : { ...line, actions };
  }

  private forgetUnknown(aliases: Map<string, string>): void {
    for (const [name, alias] of aliases) if (!this.names.has(alias)) aliases.delete(name);
  }
}
