/** The forbidden line is usually an observation. Blame the clause that last wrote, or declined to write, what it saw. */
import { Variant } from '../../spec/variant';
import { processOf } from '../../traces/actions';
import { formatAction } from '../../traces/format';
import { noResult } from '../../traces/results';
import { lineNumber, signatureOf, type Action, type Call, type Trace } from '../../traces/trace';
import { originOf } from '../../traces/traits';
import type { ClauseId } from '../../spec/clauses';
import { blameRuleFor, ofState, type BlameRule } from './blame-rules';
import { alongTrace, withSymmetry, longestRun } from './follow';
import { History, type Citation } from './history';
import type { Forbidden } from './judge';
import { threadLogOf } from './logs';
import type { State } from './observed-world';
import type { RunOptions } from './options';
import { agrees, Run } from './run';

interface Charge {
  readonly rule: BlameRule;
  /** A state whose history is searched for them. */
  readonly state: State;
  readonly reason: string;
}

/** Follows the trace with a record of the clauses that fire. Undefined if it is allowed. */
export function blame(trace: Trace, variant: Variant, options: RunOptions = {}): Forbidden | undefined {
  const history = new History();
  return alongTrace(trace, variant, { ...withSymmetry, ...options, ...history.listeners }, (start) => {
    history.keep(start);
    const longest = longestRun(start, trace.lines, (run) => history.keep(run));
    const index = longest.length;
    if (index === trace.lines.length) return undefined;
    const { actions } = trace.lines[index];
    const before = longest.readyFor(actions);
    const outcomes = before.outcomesOfNextLine();
    const past = trace.lines.slice(0, index).flatMap((line) => line.actions);
    const charge = outcomes.length > 0 ? wrongResult(actions, past, outcomes) : impossible(actions, before);
    return {
      verdict: 'forbidden',
      line: lineNumber(trace, index),
      index,
      clause: aimsAtZombie(actions, charge.rule, before)
        ? 'zombie-is-a-process'
        : culprit(charge.rule, history.citationsBefore(charge.state)),
      allowed: outcomes.map(({ allowed: [results] }) => [...results]).sort(),
      reason: charge.reason,
    };
  });
}

function aimsAtZombie(actions: readonly Action[], { target }: BlameRule, before: Run): boolean {
  if (target === undefined) return false;
  const { world, names } = before.observed;
  world.store.load(before.states[0]);
  const named = names.process(target);
  const isGroup = actions.some(
    (action) => action.args[0] === target && signatureOf(action).parameters[0] === 'group',
  );
  return (isGroup ? world.membersOf(named) : [named]).some(({ life }) => life === 'zombie');
}

function culprit(
  { clauses, about, actedOnly, instead, otherwise }: BlameRule,
  citations: Iterable<Citation>,
): ClauseId {
  // Within a line, what the page did comes first, then what it declined to do, then the neighbouring rules.
  const rank = ({ clause, acted }: Citation): number =>
    clause === 'signal-actions' ? 200 : clauses.indexOf(clause) + (acted ? 0 : 100);
  let best: Citation | undefined;
  for (const citation of citations) {
    if (best !== undefined && citation.position < best.position) break;
    if (!clauses.includes(citation.clause) || (about !== undefined && !citation.subjects.includes(about)))
      continue;
    if (!citation.acted && (actedOnly === true || actedOnly?.includes(citation.clause))) continue;
    if (best === undefined || rank(citation) < rank(best)) best = citation;
  }
  if (best === undefined) return otherwise;
  return best.clause === 'any-cause' ? (instead ?? best.clause) : best.clause;
}

const spoken = (result: string): string => (result === noResult ? 'no result' : result);
const mostSpoken = 12;

function choices(results: readonly string[]): string {
  const shown = results.length > mostSpoken ? results.slice(0, 3) : results;
  const rest = results.length - shown.length;
  return [...shown.map(spoken), ...(rest > 0 ? [`one of ${rest} more`] : [])].join(' or ');
}

const bare = (action: Action): string => formatAction({ ...action, result: undefined });

function wrongResult(actions: readonly Action[], past: readonly Action[], runs: readonly Run[]): Charge {
  const outcomes = runs.map(({ allowed: [results], states }) => ({ results, states }));
  // In a race, the first result that is impossible by itself; failing that, the first that the others rule out.
  let at = actions.findIndex(
    ({ result }, own) => result !== undefined && outcomes.every(({ results }) => results[own] !== result),
  );
  let candidates = outcomes;
  if (at < 0) {
    at = actions.findIndex(
      (_, own) => !outcomes.some((outcome) => agrees(actions.slice(0, own + 1), outcome.results)),
    );
    candidates = outcomes.filter((outcome) => agrees(actions.slice(0, at), outcome.results));
  }
  const action = actions[at];
  const allowed = [...new Set(candidates.map(({ results }) => results[at]))].sort();
  const beside = candidates === outcomes ? '' : 'beside the other results on its line, ';
  return {
    rule: blameRuleFor(action, originOf(action, past), action.result!, allowed, actions.length > 1),
    state: candidates[0].states[0],
    reason: `"${bare(action)}" gave ${spoken(action.result!)}, but ${beside}must give ${choices(allowed)}`,
  };
}

function impossible(actions: readonly Action[], { observed, states: [state] }: Run): Charge {
  const { names, world } = observed;
  const charge = (action: Action, why: string, rule: BlameRule): Charge => ({
    rule,
    state,
    reason: `"${bare(action)}" cannot have happened: ${why}`,
  });
  const only = (clause: ClauseId): BlameRule => ({ clauses: [], otherwise: clause });
  const [first] = actions;
  if (first.kind === 'internal') {
    const clauses: Record<string, ClauseId> = {
      teardown: 'any-cause',
      deliver: 'signal-actions',
      notify: 'signal-actions',
      resume: 'blocked-waiter-served',
      reap: 'reaping-ends-lifetime',
      io: 'io-completes',
    };
    return charge(first, 'that step is not enabled', only(clauses[first.name] ?? 'orphaned-group-signalled'));
  }
  world.store.load(state);
  for (const action of actions as Call[]) {
    const thread = names.thread(action.actor);
    const name = processOf(action.actor);
    const { life } = thread.owner;
    if (life !== 'running' && life !== 'stopped')
      return charge(action, `${name} has terminated`, ofState(name, 'running', ['gone']));
    if (!thread.exists)
      return charge(action, `the thread ${action.actor} has ended`, only('last-thread-exits'));
    if (first.kind === 'observation')
      return charge(action, `${action.actor} has no blocked call`, only('wait-selects-children'));
    if (life === 'stopped')
      return charge(action, `${name} is stopped`, ofState(name, 'running', ['stopped']));
    if (thread.blockedIn !== null || threadLogOf(thread).awaiting) {
      const why = `${action.actor} is in a blocked call until "${action.actor} returns" gives its result`;
      return charge(
        action,
        why,
        only(thread.blockedIn === 'wait' ? 'wait-selects-children' : 'resource-calls'),
      );
    }
  }
  return charge(first, 'its caller has a signal to take first', only('signal-actions'));
}
