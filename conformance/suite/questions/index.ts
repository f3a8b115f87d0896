/** Ends a test by asking all that a program can ask, with no family of calls that the test does not need already. */
import { processOf, resourceOf } from '../../../traces/actions';
import { formatAction } from '../../../traces/format';
import { noResult, reportIn } from '../../../traces/results';
import { signatureOf, type Action, type Call } from '../../../traces/trace';
import { forks, needsOf, shedsThreads, stops, traitsOf } from '../../../traces/traits';
import type { CallName } from '../../../spec/vocabulary';
import type { Run } from '../../../model/oracle/run';
import { ScriptNames } from '../../../model/random/names';
import { callAndLook, observation } from '../../../model/random/settled';
import { isAvailable } from '../../../model/semantics/patterns';
import {
  askedBy,
  isAboutResource,
  questions,
  worthAskingAfter,
  type Question,
} from '../../../model/semantics/questions';
import { actionsIn, answersAround, askersIn, atStart, onlyTells, type Answer } from './answers';

const callOf = (actor: string, name: CallName, ...args: string[]): Call => ({
  kind: 'call',
  actor,
  name,
  args,
});

class Questioner {
  private readonly made: readonly Action[];
  private readonly needs: ReadonlySet<string>;
  private readonly questions: readonly Question[];

  constructor(public run: Run) {
    this.made = actionsIn(run);
    const needs = this.made.flatMap(needsOf);
    // Handlers are of no use without a way to send a signal.
    this.needs = new Set(needs.includes('handlers') ? [...needs, 'signals'] : needs);
    this.questions = questions(ScriptNames.of(this.made), worthAskingAfter(this.made));
  }

  /** Adds the line if it has one result on every conforming system, and that is worth having. */
  private ask(action: Action, isWorthHaving: (result: string) => boolean = () => true): string | undefined {
    if (!isAvailable(action, this.run.variant) || needsOf(action).some((need) => !this.needs.has(need)))
      return undefined;
    const next = action.kind === 'call' ? callAndLook(this.run, action) : this.run.always(action);
    const result = next?.since(this.run)[0].result;
    if (result === undefined || result === noResult || !isWorthHaving(result)) return undefined;
    this.run = next!;
    return result;
  }

  private askAnyone(question: Question, isWorthHaving?: (result: string) => boolean): boolean {
    return askersIn(this.run).some((asker) => this.ask(askedBy(asker, question), isWorthHaving));
  }

  /** Makes the observations that were not made just after the last call. `siginfo` never changes by itself. */
  observe(earlier: Run): void {
    const seen = this.run.since(earlier).map(({ actions }) => formatAction(actions[0]));
    for (const look of this.questions.filter(
      ({ kind, name }) => kind === 'observation' && name !== 'siginfo',
    ))
      if (!seen.includes(formatAction(look))) this.ask(look);
  }

  /** With `counts`, asks only for numbers, since what a process counts of its children changes as it waits. */
  askAboutThemselves(askers: readonly string[], { counts = false } = {}): void {
    const masks = this.made.some(({ name }) => name === 'block');
    for (const question of this.questions.filter((each) => onlyTells(each) && each.args.length === 0)) {
      const { result } = signatureOf(question);
      const concerns = (asker: string): boolean =>
        counts ? result === 'number' : result === 'signals' ? masks : processOf(asker) !== 'A';
      for (const asker of askers.filter(concerns)) this.ask(askedBy(asker, question));
    }
  }

  askAboutOthers(): void {
    for (const question of this.questions.filter((each) => onlyTells(each) && each.args.length > 0)) {
      if (isAboutResource(question)) {
        // The answer may depend on who asks: a lock is not told to its holder, nor a terminal outside its session.
        const told = new Set<string | undefined>();
        for (const asker of askersIn(this.run))
          told.add(this.ask(askedBy(asker, question), (result) => !told.has(result)));
      } else if (question.args[0] !== 'A') this.askAnyone(question, (result) => result !== 'ESRCH');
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
      const canPoll = isAvailable(poll('any'), this.run.variant);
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
      if (question.kind !== 'call' || onlyTells(question) || asked.has(key)) continue;
      if (this.ask(question, (result) => result === after && result !== 'blocks')) asked.add(key);
    }
    const isTelling = (result: string): boolean => result !== 'blocks' && result !== 'EBADF';
    for (const question of this.questions) {
      const { seesRelease, form } = traitsOf(question);
      if (!seesRelease || form || onlyTells(question) || asked.has(`${question.name} ${question.args}`))
        continue;
      if (this.askAnyone(question, isTelling) || resourceOf(question)!.kind !== 'pipes') continue;
      // An end that a dead process has left open shows only when the living have closed theirs.
      const { length } = askersIn(this.run);
      if (length > 1) this.askAnyone(question, (result) => result === 'blocks');
      for (const asker of askersIn(this.run))
        this.ask(callOf(asker, 'close', `${question.args[0]}.w`), isTelling);
      if (askersIn(this.run).length === length) this.askAnyone(question, isTelling);
    }
  }

  /** Unblocks each pending signal, and continues each stopped process. Gives whether there was one. */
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
        this.askAnyone(callOf('A', 'kill', process, 'SIGCONT'));
    }
    this.askAboutThemselves(askersIn(this.run).filter((name) => !start.callers.includes(name)));
    return this.run !== start;
  }

  /** Sends the process each signal that the script has set up, to show its disposition. */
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
    const next = end && isAvailable(end, this.run.variant) ? callAndLook(this.run, end) : null;
    return next !== null && next.callers.length > 0 ? next : null;
  }
}

/** If the last call showed nothing, gives the process that it changed: the one that it starts or names, or its caller. */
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
  questioner.askAboutThemselves(askersIn(run));
  questioner.askAboutOthers();
  questioner.wait();
  questioner.askAboutThemselves(askersIn(questioner.run), { counts: true });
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
