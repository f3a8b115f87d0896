/** What a fact is. There is one object for each, so that they compare and count cheaply. */

export interface Fact {
  readonly id: number;
  /** With no subject, such as "is stopped". */
  readonly text: string;
  /** The worth of meeting it together with an event that has nothing to do with it. */
  readonly weight: number;
  /** It is worth more together with an event on this topic. */
  readonly topic: string;
}

export const weights = { main: 1, further: 0.25, slight: 0.08 };

const known = new Map<string, Fact>();

export function fact(text: string, weight: number, topic = ''): Fact {
  let found = known.get(text);
  if (found === undefined) known.set(text, (found = { id: known.size + 1, text, weight, topic }));
  return found;
}

/** Gives a function that says the same facts of another process or another time, by putting each in place of the `…`. */
export function rephrasing(words: string, weigh: (fact: Fact) => number): (facts: readonly Fact[]) => Fact[] {
  const rephrased = new Map<Fact, Fact | null>();
  const rephrase = (each: Fact): Fact | null =>
    weigh(each) === 0 ? null : fact(words.replace('…', each.text), weigh(each), each.topic);
  return (facts) => {
    const found: Fact[] = [];
    for (const each of facts) {
      if (!rephrased.has(each)) rephrased.set(each, rephrase(each));
      if (rephrased.get(each) !== null) found.push(rephrased.get(each)!);
    }
    return found;
  };
}

/** None, one, two, and more. */
export const amount = (count: number): string => (count > 2 ? 'several' : ['no', 'one', 'two'][count]);
