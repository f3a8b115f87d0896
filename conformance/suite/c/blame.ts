/**
 * Chooses the clause that a C test prints for a wrong result. A test has no oracle, so the likely wrong results
 * are guessed and judged while the test is written.
 */
import { formatSet, membersIn, noResult, reportIn, standsFor } from '../../../traces/results';
import { signatureOf, type Action, type Line, type Trace } from '../../../traces/trace';
import { isEnding, namesIntroduced, originOf, sends, stops, traitsOf } from '../../../traces/traits';
import { blame } from '../../../model/oracle/blame';
import { blameRuleFor } from '../../../model/oracle/blame-rules';
import { judge } from '../../../model/oracle/judge';
import type { Effort } from '../../../model/oracle/limits';
import type { ClauseId } from '../../../spec/clauses';
import type { Variant } from '../../../spec/variant';
import { effects } from '../../../spec/vocabulary';
import { mayHaveAlike } from './alike';

/** Each question reads the trace from its start, so beyond this many lines only its own arrows are judged. */
const linesJudged = 150;

/**
 * How much of the oracle's work the questions about one test may take. After that a wrong result is blamed on the
 * usual clause for its kind of line. That changes only what a failing test prints, never whether it fails.
 */
const shareForQuestions = 1 / 6;
/** What it costs to read a line that takes no step. */
const leastWorkOfLine = 300;

interface Guess {
  readonly result: string;
  /** The results that it stands for, where `*` is any text. */
  readonly pattern?: string;
}

function toggled(members: readonly string[], member: string): Guess {
  return {
    result: formatSet(
      members.includes(member) ? members.filter((word) => word !== member) : [...members, member],
    ),
  };
}

function wrongReports(
  origin: Action,
  allowed: readonly string[],
  processes: readonly string[],
  blocks: boolean,
): Guess[] {
  const guesses: Guess[] = blocks ? [{ result: 'blocks' }] : [];
  for (const { child, change, detail: value } of allowed.flatMap(
    (result) => reportIn(origin, result) ?? [],
  )) {
    if (change === 'exited') guesses.push({ result: `${child} exited ${Number(value) & 0xff}` });
    guesses.push({ result: `${child} killed SIGBUS`, pattern: `${child} *` });
  }
  const others = processes.map((child) => ({ result: `${child} exited 0`, pattern: `${child} *` }));
  return [...guesses, ...others, { result: 'ECHILD' }, { result: 'none' }, { result: 'blocks' }];
}

/** The wrong results that a faulty system is likely to give, the likeliest first. */
function guessesFor(
  action: Action,
  origin: Action,
  allowed: readonly string[],
  past: readonly Action[],
): Guess[] {
  const [usual] = allowed;
  const plain = (...results: string[]): Guess[] => results.map((result) => ({ result }));
  const missingFirst = (members: readonly string[]): Guess[] =>
    [...membersIn(origin, usual), ...members].map((word) => toggled(membersIn(origin, usual), word));
  const { result: kind } = signatureOf(origin);
  if (usual === noResult && allowed.length === 1) return plain('ok');
  if (kind === 'state') {
    return plain(
      ...(usual === 'running' && past.some(stops) ? ['stopped'] : []),
      'zombie',
      'gone',
      'running',
      'stopped',
    );
  }
  if (kind === 'signals') {
    const named = past.filter(({ name }) => name === (action.name === 'signals' ? 'sigaction' : 'block'));
    return missingFirst([...named.map(({ args }) => args[0]), 'SIGHUP']);
  }
  if (kind === 'effects') {
    const registered = past.map((each) => traitsOf(each).registers);
    return missingFirst([...effects.filter((effect) => registered.includes(effect)), 'destructor', 'atexit']);
  }
  if (kind === 'report') {
    return wrongReports(origin, allowed, namesIntroduced(past, 'process'), action.name === 'returns');
  }
  const namesProcess = sends(action) || (signatureOf(action).parameters[0] === 'process' && kind === 'name');
  const lost = past.some(isEnding) && namesProcess ? ['ESRCH'] : [];
  return plain('ok', 'EPERM', 'EINVAL', ...lost, noResult);
}

export class Blame {
  readonly used = new Set<ClauseId>();
  /** The wrong results that break another clause than the one in their line's EXPECT. Each becomes a BLAME row. */
  readonly others = new Map<string, { line: number; pattern: string; clause: ClauseId }>();
  /** For each line, the most work that any branch took. A question costs about their sum up to its line. */
  private readonly workOfLines: number[] = [];
  /** Guesses must not use up the work that the trace's own arrows need. */
  private readonly workLeft: { arrows: number; guesses: number };
  private readonly expectsAllAllowed: boolean;

  constructor(
    private readonly trace: Trace,
    private readonly variant: Variant,
    private readonly effort: Effort,
  ) {
    this.expectsAllAllowed = trace.mode === 'settled' && !mayHaveAlike(trace);
    const share = effort.mostWork * shareForQuestions;
    this.workLeft = { arrows: share, guesses: share };
  }

  noteWork(position: number, work: number): void {
    this.workOfLines[position] = Math.max(this.workOfLines[position] ?? leastWorkOfLine, work);
  }

  /** `past` holds the earlier lines with the results of one branch; `line` keeps the trace's own arrows. */
  of(past: readonly Line[], line: Line, allowed: readonly (readonly string[])[]): ClauseId {
    const own = line.actions.map(({ result }) => result);
    const isWrong = !allowed.some((results) =>
      own.every((result, at) => (result ?? results[at]) === results[at]),
    );
    const found: { pattern: string; clause: ClauseId }[] = [];
    // Only the latest lines shape the guesses, so that a long trace takes linear time.
    const actions = past.slice(-linesJudged).flatMap((each) => each.actions);
    if (isWrong) {
      const clause = this.asWritten(past, line);
      if (clause) found.push({ pattern: own.map((result) => result ?? '*').join(', '), clause });
    }

    const judged = new Map<string, ClauseId>();
    line.actions.forEach((action, at) => {
      const right = allowed.map((results) => results[at]);
      const origin = originOf(action, actions);
      for (const { result, pattern = result } of guessesFor(action, origin, right, actions)) {
        if (right.includes(result)) continue;
        const rule = blameRuleFor(action, origin, result, right);
        const key = JSON.stringify(rule);
        if (!judged.has(key)) {
          const wrong = line.actions.map((each, index) => ({
            ...each,
            result: index === at ? result : undefined,
          }));
          const ask = rule.clauses.length > 0 && past.length <= linesJudged && this.mayAsk(past, 'guesses');
          judged.set(key, (ask && this.blamed(past, { actions: wrong })) || (rule.instead ?? rule.otherwise));
        }
        const patterns = line.actions.map((_, index) => (index === at ? pattern : '*'));
        if (result !== noResult || sends(action) || action.name === 'returns')
          found.push({ pattern: patterns.join(', '), clause: judged.get(key)! });
      }
    });
    return this.keep(line.number!, found);
  }

  /** The clause that a system breaks if it runs a line that cannot happen. */
  ofImpossible(past: readonly Line[], line: Line): ClauseId {
    const clause = this.asWritten(past, line);
    return this.keep(line.number!, [{ pattern: '*', clause: clause ?? 'caller-terminated' }]);
  }

  /** The clause that the line breaks with the trace's own arrows, if there is work left to ask. */
  private asWritten(past: readonly Line[], line: Line): ClauseId | undefined {
    if (this.workLeft.arrows <= 0) return undefined;
    const purpose = this.followsArrows(past) ? 'arrows' : 'guesses';
    return this.mayAsk(past, purpose) ? this.judged(past, line) : undefined;
  }

  private followsArrows(past: readonly Line[]): boolean {
    return past.every(({ actions }, position) =>
      this.trace.lines[position].actions.every(
        ({ result }, at) => result === undefined || standsFor(result, actions[at].result!),
      ),
    );
  }

  /** Whether there is work left for a question about the line after these. If so, it is charged. */
  private mayAsk(past: readonly Line[], purpose: 'arrows' | 'guesses'): boolean {
    if (this.workLeft[purpose] <= 0) return false;
    for (const work of this.workOfLines.slice(0, past.length + 1)) this.workLeft[purpose] -= work;
    return true;
  }

  /** Gives the clause for the line's EXPECT, which is the first one found, and keeps the others for BLAME rows. */
  private keep(line: number, found: readonly { pattern: string; clause: ClauseId }[]): ClauseId {
    const usual = found[0]?.clause ?? 'resource-calls';
    const covers = (pattern: string, other: string): boolean =>
      pattern !== other && new RegExp(`^${pattern.replaceAll('*', '.*')}$`).test(other);
    found.forEach(({ pattern, clause }, at) => {
      const key = `${line} ${pattern}`;
      if (found.findIndex((other) => other.pattern === pattern) < at || this.others.has(key)) return;
      const isCoveredLater = found
        .slice(at + 1)
        .some((other) => other.clause !== usual && covers(other.pattern, pattern));
      if (clause === usual && !isCoveredLater) return;
      this.others.set(key, { line, pattern, clause });
      this.used.add(clause);
    });
    this.used.add(usual);
    return usual;
  }

  /** For a result that the test does not expect. Where it expects all that is allowed, one pass of the oracle is enough. */
  private blamed(past: readonly Line[], line: Line): ClauseId | undefined {
    if (!this.expectsAllAllowed) return this.judged(past, line);
    return blame({ mode: 'settled', lines: [...past, line] }, this.variant, this.effort)?.clause;
  }

  private judged(past: readonly Line[], line: Line): ClauseId | undefined {
    const judgement = judge({ mode: this.trace.mode, lines: [...past, line] }, this.variant, this.effort);
    return judgement.verdict === 'forbidden' ? judgement.clause : undefined;
  }
}

export const clauseMacro = (clause: ClauseId): string =>
  `CLAUSE_${clause.toUpperCase().replaceAll('-', '_')}`;
