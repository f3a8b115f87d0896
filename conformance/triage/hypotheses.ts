/**
 * Single mistakes that a system could be making: one rule does nothing, or gives another answer, always or whenever
 * one fact holds. They come from the rules that a trace calls, so no list of bugs is kept.
 */
import { isErrno } from '../../traces/keywords';
import type { Trace } from '../../traces/trace';
import { ModelError } from '../../model/semantics/model-error';
import { NoVerdictError } from '../../spec/errors';
import type { Rules } from '../../spec/variant/rules';
import type { Process, Thread } from '../../spec/state';
import { Variant } from '../../spec/variant';
import { isReport, type Result } from '../../spec/world';
import { ruleOf, type Rule } from './explanations';
import type { Mismatch } from '../campaign/mismatch';
import { wrongLines } from '../campaign/wrong-lines';

export interface Hypothesis {
  readonly id: string;
  /** One question, such as whether a group is orphaned, always gets the same answer. */
  readonly isConstantAnswer?: boolean;
  /** The positions of the lines that are wrong even so. Undefined if the trace makes no sense with it. */
  wrongIn(trace: Trace): number[] | undefined;
}

interface Mistake {
  readonly rule: string;
  readonly fact: string;
  readonly answer: unknown;
  /** The rule is `skipped`; or it acts, but its answer is `wrong`; or it gives its report and has no effect (`report-only`). */
  readonly form: 'skipped' | 'wrong' | 'report-only';
}

const idOf = ({ rule, fact, answer, form }: Mistake): string => `${rule} ${fact} ${answer} ${form}`;

const always = 'always';
/** A mistake can leave work undone in many orders. Such a trace is no evidence either way. */
const mostStates = 2000;

const isProcess = (value: unknown): value is Process =>
  typeof value === 'object' && value !== null && 'life' in value;

function factsOf(argument: unknown): string[] {
  if (typeof argument !== 'object' || argument === null) return [String(argument)];
  if (isProcess(argument)) {
    const { life, ending, threads } = argument;
    return [
      life,
      ending.kind,
      ...new Set(threads.flatMap(({ blockedIn }) => (blockedIn === null ? [] : `in-${blockedIn}`))),
    ];
  }
  if ('blockedIn' in argument) {
    const thread = argument as Thread;
    const others = thread.owner.threads.filter((other) => other !== thread && other.blockedIn !== null);
    return [
      thread.index === 0 ? 'first-thread' : 'other-thread',
      ...(thread.blockedIn === null ? [] : [`in-${thread.blockedIn}`]),
      ...others.map(({ blockedIn }) => `another-in-${blockedIn}`),
    ];
  }
  if (Object.getPrototypeOf(argument) !== Object.prototype) return [];
  return Object.entries(argument).flatMap(([field, value]) =>
    typeof value === 'string' || value === true ? `${field}=${value}` : [],
  );
}

/** The wrong answers to try: the opposite of a boolean, no process for a lookup, and for a call `ok` or the errno that was seen. */
function answersInPlaceOf(given: unknown, wrongResult: string): unknown[] {
  if (given === undefined) return [undefined];
  if (typeof given === 'boolean') return [!given];
  if (isProcess(given)) return [null];
  return [
    ...([given, wrongResult].includes('ok') ? ['ok'] : []),
    ...(isErrno(wrongResult) ? [wrongResult] : []),
  ];
}

const gives = (answer: unknown): string => `gives=${answer}`;

function mistakesOf(rule: string, facts: readonly string[], given: unknown, wrongResult: string): Mistake[] {
  const forEach = (some: readonly string[], answer: unknown, form: Mistake['form']): Mistake[] =>
    some.map((fact) => ({ rule, fact, answer, form }));
  if (typeof given === 'object' && given !== null && !isProcess(given) && isReport(given as Result))
    return forEach(facts, undefined, 'report-only');
  return answersInPlaceOf(given, wrongResult).flatMap((answer) => [
    ...forEach(facts, answer, 'skipped'),
    ...(typeof answer === 'string' ? forEach([...facts, gives(given)], answer, 'wrong') : []),
  ]);
}

export function positionsWrong(trace: Trace, variant: Variant): number[] | undefined {
  try {
    return wrongLines(trace, variant, mostStates).map(({ position }) => position);
  } catch (error) {
    if (error instanceof ModelError || error instanceof NoVerdictError) return undefined;
    throw error;
  }
}

export class Hypotheses {
  /** One variant, switched by `active`, serves every hypothesis, since a new variant is costly for the oracle. */
  private readonly switched: Variant;
  private active?: Mistake;
  private listener?: (rule: string, facts: string[], answer: unknown) => void;
  /** The rules that are running, outermost first. A kernel may leave a step out on one path to it, however far up that begins. */
  private readonly callers: string[] = [];
  /** The rules that act and return nothing. A `report-only` rule does not call them. */
  private readonly silentRules = new Set<string>();
  private isInReportOnly = false;

  constructor(
    { layers, settings }: Variant,
    private readonly isOutOfTime: () => boolean,
  ) {
    const rules = (inherited: Rules): Partial<Rules> =>
      Object.fromEntries(
        Object.keys(inherited).map((name) => [name, this.wrap(name, ruleOf(inherited, name))]),
      );
    this.switched = new Variant([...layers, { name: 'hypothesis', rules }], settings);
  }

  /** The hypotheses under which the mismatch's trace is allowed. */
  thatAllow({ trace, action: { result = '' } }: Mismatch): Hypothesis[] {
    const mistakes = new Map<string, Mistake>();
    this.listener = (rule, facts, given) => {
      if (given === undefined) this.silentRules.add(rule);
      for (const mistake of mistakesOf(rule, facts, given, result)) mistakes.set(idOf(mistake), mistake);
    };
    positionsWrong(trace, this.switched);
    this.listener = undefined;
    return [...mistakes.values()]
      .map((each) => this.of(each))
      .filter((each) => each.wrongIn(trace)?.length === 0);
  }

  /** The hypothesis that the rule is never applied. */
  omitting(rule: string): Hypothesis {
    return this.of({ rule, fact: always, answer: undefined, form: 'skipped' });
  }

  private of(mistake: Mistake): Hypothesis {
    return {
      id: idOf(mistake),
      isConstantAnswer: mistake.fact === always && typeof mistake.answer === 'boolean',
      wrongIn: (trace) => {
        if (this.isOutOfTime()) return undefined;
        this.active = mistake;
        try {
          return positionsWrong(trace, this.switched);
        } finally {
          this.active = undefined;
        }
      },
    };
  }

  private wrap(name: string, rule: Rule): Rule {
    return (world, ...rest) => {
      const { active, listener, callers, isInReportOnly } = this;
      if (isInReportOnly && this.silentRules.has(name)) return undefined;
      const facts =
        listener === undefined && active?.rule !== name
          ? []
          : [
              always,
              ...(callers.length === 0 ? [''] : callers).map((caller) => `from=${caller}`),
              ...rest.flatMap((each, at) => factsOf(each).map((fact) => `${at}:${fact}`)),
            ];
      const isWrong = active?.rule === name && facts.includes(active.fact);
      if (isWrong && active.form === 'skipped') return active.answer;
      callers.push(name);
      this.isInReportOnly ||= isWrong && active.form === 'report-only';
      try {
        const answer = rule(world, ...rest);
        listener?.(name, facts, answer);
        if (active?.rule !== name || active.form !== 'wrong') return answer;
        return isWrong || active.fact === gives(answer) ? active.answer : answer;
      } finally {
        callers.pop();
        this.isInReportOnly = isInReportOnly;
      }
    };
  }
}
