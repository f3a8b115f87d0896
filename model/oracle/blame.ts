/**
 * Picks the clause to blame for a forbidden line. That line is usually an observation, so the blame goes to the
 * clause that last changed the observed state, or that was considered and left it unchanged.
 */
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

interface Diagnosis {
  readonly rule: BlameRule;
  /** The state whose history is searched for the rule's clauses. */
  readonly state: State;
  readonly reason: string;
}

/**
 * Follows the trace while recording which clauses fire, and explains its first forbidden line. Gives undefined if
 * the trace is allowed.
 */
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
    const diagnosis =
      outcomes.length > 0 ? wrongResult(actions, past, outcomes) : impossible(actions, before);
    return {
      verdict: 'forbidden',
      line: lineNumber(trace, index),
      index,
      clause: aimsAtZombie(actions, diagnosis.rule, before)
        ? 'zombie-is-a-process'
        : clauseToBlame(diagnosis.rule, history.citationsBefore(diagnosis.state)),
      allowed: outcomes.map(({ allowed: [results] }) => [...results]).sort(),
      reason: diagnosis.reason,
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

function clauseToBlame(
  { clauses, about, actedOnly, instead, otherwise }: BlameRule,
  citations: Iterable<Citation>,
): ClauseId {
  // Within one line, clauses that acted rank first, then those that did not act, and the general `signal-actions`
  // last.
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

function wrongResult(actions: readonly Action[], past: readonly Action[], runs: readonly Run[]): Diagnosis {
  const outcomes = runs.map(({ allowed: [results], states }) => ({ results, states }));
  // Among racing calls, blame the first result that no outcome has. If each is possible by itself, blame the first
  // that cannot occur together with the results before it.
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

function impossible(actions: readonly Action[], { observed, states: [state] }: Run): Diagnosis {
  const { names, world } = observed;
  const diagnosis = (action: Action, why: string, rule: BlameRule): Diagnosis => ({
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
    return diagnosis(
      first,
      'that step is not enabled',
      only(clauses[first.name] ?? 'orphaned-group-signalled'),
    );
  }
  world.store.load(state);
  for (const action of actions as Call[]) {
    const thread = names.thread(action.actor);
    const name = processOf(action.actor);
    const { life } = thread.owner;
    if (life !== 'running' && life !== 'stopped')
      return diagnosis(action, `${name} has terminated`, ofState(name, 'running', ['gone']));
    if (!thread.exists)
      return diagnosis(action, `the thread ${action.actor} has ended`, only('last-thread-exits'));
    if (first.kind === 'observation')
      return diagnosis(action, `${action.actor} has no blocked call`, only('wait-selects-children'));
    if (life === 'stopped')
      return diagnosis(action, `${name} is stopped`, ofState(name, 'running', ['stopped']));
    if (thread.blockedIn !== null || threadLogOf(thread).awaiting) {
      const why = `${action.actor} is in a blocked call until "${action.actor} returns" gives its result`;
      return diagnosis(
        action,
        why,
        only(thread.blockedIn === 'wait' ? 'wait-selects-children' : 'resource-calls'),
      );
    }
  }
  return diagnosis(first, 'its caller has a signal to take first', only('signal-actions'));
}
