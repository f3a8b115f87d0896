/** Ends a test by asking all that a program can ask, with no family of calls that the test does not need already. */
import { processOf, resourcesOf } from '../../traces/actions';
import { formatAction } from '../../traces/format';
import { noResult, reportIn } from '../../traces/results';
import type { Action, Call } from '../../traces/trace';
import { forks, needsOf, observationsAfter, shedsThreads, stops, traitsOf } from '../../traces/traits';
import { calls, observations, type CallName, type ResourceKind } from '../../spec/vocabulary';
import type { Run } from '../../model/oracle/run';
import {
  actionsIn,
  answersAround,
  askersIn,
  atStart,
  callOf,
  hasLine,
  observationsOf,
  onlyTells,
  taking,
  type Answer,
} from './answers';
import { observation, callAndLook } from './survey';

class Questioner {
  private readonly made: readonly Action[];
  private readonly needs: ReadonlySet<string>;
  private readonly resources: [ResourceKind, string][];

  constructor(public run: Run) {
    this.made = actionsIn(run);
    const needs = this.made.flatMap(needsOf);
    // Handlers are of no use without a way to send a signal.
    this.needs = new Set(needs.includes('handlers') ? [...needs, 'signals'] : needs);
    this.resources = [...resourcesOf(this.made)].flatMap(([kind, names]) =>
      [...names.keys()].map((name): [ResourceKind, string] => [kind, name]),
    );
  }

  /** Adds the line if it has one result on every conforming system, and that is worth having. */
  private ask(action: Action, isWorthHaving: (result: string) => boolean = () => true): string | undefined {
    if (!hasLine(this.run.variant, action) || needsOf(action).some((need) => !this.needs.has(need)))
      return undefined;
    const next = action.kind === 'call' ? callAndLook(this.run, action) : this.run.always(action);
    const result = next?.since(this.run)[0].result;
    if (result === undefined || result === noResult || !isWorthHaving(result)) return undefined;
    this.run = next!;
    return result;
  }

  private askAnyone(name: CallName, args: string[], isWorthHaving?: (result: string) => boolean): boolean {
    return askersIn(this.run).some((asker) => this.ask(callOf(asker, name, ...args), isWorthHaving));
  }

  /** What has not changed since the last call, as what has changed was looked at then. */
  observe(earlier: Run): void {
    const seen = this.run.since(earlier).map(({ actions }) => formatAction(actions[0]));
    const logs = [...new Set(this.made.flatMap(observationsAfter))].filter(
      (name) => observations[name].parameters[0] === 'process' && name !== 'siginfo',
    );
    const looks = [
      ...this.run.threads.map((name) => observation('returns', name)),
      ...['state' as const, ...logs].flatMap((name) =>
        this.run.processes.map((each) => observation(name, each)),
      ),
    ];
    for (const look of looks) if (!seen.includes(formatAction(look))) this.ask(look);
    const shown = this.made.flatMap(observationsAfter);
    for (const [kind, resource] of this.resources) {
      for (const name of observationsOf(kind))
        if (shown.includes(name)) this.ask(observation(name, resource));
    }
  }

  /** What a process counts of its children changes as it waits. */
  askCounts(): void {
    for (const name of taking().filter((each) => calls[each].result === 'number'))
      for (const asker of askersIn(this.run)) this.ask(callOf(asker, name));
  }

  askOfThemselves(askers: readonly string[]): void {
    const masks = this.made.some(({ name }) => name === 'block');
    for (const name of taking().filter(onlyTells)) {
      const isAboutSignals = calls[name].result === 'signals';
      for (const asker of askers)
        if (isAboutSignals ? masks : processOf(asker) !== 'A') this.ask(callOf(asker, name));
    }
  }

  askOfOthers(): void {
    const isThere = (result: string): boolean => result !== 'ESRCH';
    for (const name of taking('process').filter(onlyTells))
      for (const process of this.run.processes.slice(1)) this.askAnyone(name, [process], isThere);
    // The answer may depend on who asks: a lock is not told to its holder, nor a terminal outside its session.
    for (const [kind, resource] of this.resources) {
      for (const name of taking(kind).filter(onlyTells)) {
        const told = new Set<string | undefined>();
        for (const asker of askersIn(this.run))
          told.add(this.ask(callOf(asker, name, resource), (result) => !told.has(result)));
      }
    }
  }

  /** Each parent collects every status, and then asks once more. */
  wait(): void {
    const kinds = (...flags: string[]): string[] =>
      this.needs.has('job-control') ? flags.slice(0, this.run.variant.has('XSI') ? 2 : 1) : [];
    const parents = this.made
      .filter((action) => forks(action))
      .map((action) => processOf((action as Call).actor));
    for (const parent of askersIn(this.run).filter((name) => parents.includes(processOf(name)))) {
      const poll = (who: string): Call =>
        callOf(parent, 'waitpid', who, 'WNOHANG', ...kinds('WUNTRACED', 'WCONTINUED'));
      const peek = (who: string): Call =>
        callOf(parent, 'waitid', who, 'WEXITED', ...kinds('WSTOPPED', 'WCONTINUED'), 'WNOHANG', 'WNOWAIT');
      const reports = (result: string): boolean => reportIn(poll('any'), result) !== undefined;
      const canPoll = hasLine(this.run.variant, poll('any'));
      for (const child of this.run.processes.slice(1)) {
        if (canPoll && !reports(this.run.always(poll(child))?.result ?? 'none')) continue;
        this.ask(peek(child), reports);
        [poll('any'), poll(child), callOf(parent, 'wait')].some((call) => this.ask(call, reports));
      }
      this.ask(poll('any'));
    }
  }

  /** The calls that take a resource, or sleep on it, tell whether it is free. */
  take(changed: readonly Answer[]): void {
    const asked = new Set<string>();
    for (const { question, after } of changed) {
      const key = `${question.name} ${question.args}`;
      if (question.kind !== 'call' || onlyTells(question.name) || asked.has(key)) continue;
      if (this.ask(question, (result) => result === after && result !== 'blocks')) asked.add(key);
    }
    const isTelling = (result: string): boolean => result !== 'blocks' && result !== 'EBADF';
    for (const [kind, resource] of this.resources) {
      for (const name of taking(kind).filter((each) => calls[each].seesRelease && !onlyTells(each))) {
        if (
          asked.has(`${name} ${resource}`) ||
          this.askAnyone(name, [resource], isTelling) ||
          kind !== 'pipes'
        )
          continue;
        // An end that a dead process has left open shows only when the living have closed theirs.
        const start = this.run;
        if (askersIn(start).length > 1) this.askAnyone(name, [resource], (result) => result === 'blocks');
        for (const asker of askersIn(this.run)) this.ask(callOf(asker, 'close', `${resource}.w`), isTelling);
        if (askersIn(this.run).length === askersIn(start).length) this.askAnyone(name, [resource], isTelling);
      }
    }
  }

  /** A signal that is held back, and a process that is stopped, have more to tell. Gives whether there was one. */
  release(): boolean {
    const start = this.run;
    const { names } = start.observed;
    for (const caller of start.callers) {
      const thread = names.thread(caller);
      const held = this.run.inEachState(() =>
        [...thread.owner.pending].filter((each) => thread.mask.has(each)),
      );
      for (const signal of new Set(held.flat())) this.ask(callOf(caller, 'unblock', signal));
    }
    for (const process of this.made.some(stops) ? start.processes : []) {
      if (this.run.always(observation('state', process))!.result === 'stopped')
        this.askAnyone('kill', [process, 'SIGCONT']);
    }
    this.askOfThemselves(askersIn(this.run).filter((name) => !start.callers.includes(name)));
    return this.run !== start;
  }

  /** What a process does with a signal shows when it gets one. */
  signal(process: string): void {
    const named = this.made
      .filter((action) => traitsOf(action).parameters?.[0] === 'signal')
      .map(({ args }) => args[0]);
    for (const signal of new Set(named.filter((each) => each !== 'SIGCHLD'))) {
      const send = (asker: string): Call => callOf(asker, 'kill', process, signal);
      const leavesAsker = (asker: string): boolean => (this.run.always(send(asker))?.callers.length ?? 0) > 0;
      askersIn(this.run).some(
        (asker) => leavesAsker(asker) && this.ask(send(asker), (result) => result === 'ok'),
      );
    }
  }

  /** Gives the run after the process has ended, if someone is left to ask. */
  withEndOf(process: string): Run | null {
    const thread = this.run.callers.find((name) => processOf(name) === process);
    const end = thread && callOf(thread, this.needs.has('exit-handlers') ? 'exit' : '_exit', '7');
    const next = end && hasLine(this.run.variant, end) ? callAndLook(this.run, end) : null;
    return next !== null && next.callers.length > 0 ? next : null;
  }
}

/** Whom a call that shows nothing by itself has changed: the process that it starts or names, or its caller. */
function quietlyChanged(earlier: Run, run: Run): string | undefined {
  const [{ actions, result }, ...looks] = run.since(earlier);
  const [call] = actions as Call[];
  if (actions.length > 1 || result !== 'ok' || looks.length > 0) return undefined;
  if (forks(call) || traitsOf(call).parameters?.[0] === 'process') return call.args[0];
  const births = actionsIn(run).filter(
    (action) => forks(action) && processOf((action as Call).actor) === processOf(call.actor),
  );
  return (call.args[0] === 'SIGCHLD' && births.at(-1)?.args[0]) || processOf(call.actor);
}

/** `earlier` is the run before its last call. */
export function withQuestions(earlier: Run, run: Run): Run {
  const questioner = new Questioner(run);
  const changed = quietlyChanged(earlier, run);
  questioner.observe(earlier);
  questioner.askOfThemselves(askersIn(run));
  questioner.askOfOthers();
  questioner.wait();
  questioner.askCounts();
  const sheds = run.since(earlier)[0].actions.some(shedsThreads);
  const isNews = ({ question, before, after }: Answer): boolean =>
    before !== after || (sheds && after !== atStart(run, question)?.result);
  questioner.take(answersAround(earlier, run).filter(isNews));
  if (changed !== undefined) questioner.signal(changed);
  if (questioner.release()) questioner.wait();
  // The rest of what such a call did shows when the process ends.
  const ended = changed === undefined ? null : questioner.withEndOf(changed);
  return ended === null ? questioner.run : withQuestions(questioner.run, ended);
}
