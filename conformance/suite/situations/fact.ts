/** What a fact is. There is one object for each, so that they compare and count cheaply. */

export interface Fact {
  readonly id: number;
  /** With no subject, such as "is stopped". */
  readonly text: string;
  /** How much it is worth to meet it together with a step that it has nothing to do with. */
  readonly weight: number;
  /** A step on the same topic has to do with it. */
  readonly topic: string;
}

export const weights = { main: 1, further: 0.25, slight: 0.08 };

const known = new Map<string, Fact>();

export function fact(text: string, weight: number, topic = ''): Fact {
  let found = known.get(text);
  if (found === undefined) known.set(text, (found = { id: known.size + 1, text, weight, topic }));
  return found;
}

/** The same facts, told of someone else or of another time. */
export function retelling(words: string, weigh: (fact: Fact) => number): (facts: readonly Fact[]) => Fact[] {
  const retold = new Map<Fact, Fact | null>();
  const retell = (each: Fact): Fact | null =>
    weigh(each) === 0 ? null : fact(words.replace('…', each.text), weigh(each), each.topic);
  return (facts) => {
    const found: Fact[] = [];
    for (const each of facts) {
      if (!retold.has(each)) retold.set(each, retell(each));
      if (retold.get(each) !== null) found.push(retold.get(each)!);
    }
    return found;
  };
}

/** None, one, two, and more. */
export const amount = (count: number): string => (count > 2 ? 'several' : ['no', 'one', 'two'][count]);
