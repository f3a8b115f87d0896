/**
 * Single mistakes that a system could be making: one rule does nothing, or gives a fixed answer, always or whenever
 * one fact holds. They come from the rules that a trace calls, so no list of bugs is kept.
 */
import { isErrno } from '../../language/keywords';
import type { Trace } from '../../language/trace';
import { ModelError } from '../../model/model-error';
import { NoVerdictError } from '../../spec/errors';
import type { Rules } from '../../spec/rules';
import type { Process, Thread } from '../../spec/state';
import { Variant } from '../../spec/variant';
import { ruleOf, type Rule } from './explanations';
import type { Mismatch } from './mismatch';
import { wrongLines } from './review';

export interface Hypothesis {
  readonly id: string;
  /** The positions of the lines that are wrong even so. Undefined if the trace makes no sense with it. */
  wrongIn(trace: Trace): number[] | undefined;
}

interface Mistake {
  readonly rule: string;
  readonly fact: string;
  readonly answer: unknown;
  /** The rule does its work, and only its answer is wrong. */
  readonly works?: boolean;
}

const idOf = ({ rule, fact, answer, works }: Mistake): string => `${rule} ${fact} ${answer} ${works}`;

const always = 'always';
/** A mistake can leave work undone in many orders. Such a trace is no evidence either way. */
const mostStates = 2000;

function factsOf(argument: unknown): string[] {
  if (typeof argument !== 'object' || argument === null) return [String(argument)];
  if ('life' in argument) {
    const { life, ending } = argument as Process;
    return [life, ending.kind];
  }
  if ('blockedIn' in argument) return [(argument as Thread).index === 0 ? 'first-thread' : 'other-thread'];
  if (Object.getPrototypeOf(argument) !== Object.prototype) return [];
  return Object.entries(argument).flatMap(([field, value]) =>
    typeof value === 'string' || value === true ? `${field}=${value}` : [],
  );
}

/** A call can claim success and do nothing, or end as the one that went wrong did. */
function answersInPlaceOf(given: unknown, wrongResult: string): unknown[] {
  if (given === undefined) return [undefined];
  if (typeof given === 'boolean') return [!given];
  return [
    ...([given, wrongResult].includes('ok') ? ['ok'] : []),
    ...(isErrno(wrongResult) ? [wrongResult] : []),
  ];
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
  /** One variant serves all, since the oracle builds its worlds anew for each. */
  private readonly switched: Variant;
  private active?: Mistake;
  private listener?: (rule: string, facts: string[], answer: unknown) => void;
  private caller = '';

  constructor({ layers, settings }: Variant) {
    const rules = (inherited: Rules): Partial<Rules> =>
      Object.fromEntries(
        Object.keys(inherited).map((name) => [name, this.wrap(name, ruleOf(inherited, name))]),
      );
    this.switched = new Variant([...layers, { name: 'hypothesis', rules }], settings);
  }

  /** Those under which the mismatch's trace is allowed. */
  thatAllow({ trace, action: { result = '' } }: Mismatch): Hypothesis[] {
    const mistakes = new Map<string, Mistake>();
    this.listener = (rule, facts, given) => {
      for (const answer of answersInPlaceOf(given, result))
        for (const works of typeof answer === 'string' ? [false, true] : [false])
          for (const fact of facts)
            mistakes.set(idOf({ rule, fact, answer, works }), { rule, fact, answer, works });
    };
    positionsWrong(trace, this.switched);
    this.listener = undefined;
    return [...mistakes.values()]
      .map((each) => this.of(each))
      .filter((each) => each.wrongIn(trace)?.length === 0);
  }

  /** That the rule is never applied. */
  omitting(rule: string): Hypothesis {
    return this.of({ rule, fact: always, answer: undefined });
  }

  private of(mistake: Mistake): Hypothesis {
    return {
      id: idOf(mistake),
      wrongIn: (trace) => {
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
      const { active, listener, caller } = this;
      const facts =
        listener === undefined && active?.rule !== name
          ? []
          : [
              always,
              `from=${caller}`,
              ...rest.flatMap((each, at) => factsOf(each).map((fact) => `${at}:${fact}`)),
            ];
      const isWrong = active?.rule === name && facts.includes(active.fact);
      if (isWrong && !active.works) return active.answer;
      this.caller = name;
      try {
        const answer = rule(world, ...rest);
        listener?.(name, facts, answer);
        return isWrong ? active.answer : answer;
      } finally {
        this.caller = caller;
      }
    };
  }
}
