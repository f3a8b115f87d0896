/** A situation is an event, alone or with one fact, or a consequence of termination with two facts. */
import type { Event } from './event';
import { weights, type Fact } from './fact';

const eventIds = new Map<string, number>();
const mostFacts = 2 ** 13;
export const aloneWeight = 8;
const tripleWeight = 0.06;

/** Lighter pairs are not worth a line of a test. */
const leastWeight = 0.05;

export function weightOf(event: Pick<Event, 'weight' | 'topics'>, fact: Fact): number {
  const isRelated = fact.topic !== '' && event.topics.includes(fact.topic);
  const related = isRelated ? Math.min(4 * event.weight, 0.7) * Math.min(1, 3 * fact.weight) : 0;
  return Math.max(event.weight * fact.weight, related);
}

/** A script has hundreds of situations, and most are only looked up, so they go to a callback and not into a list. */
export function eachSituation(
  events: readonly Event[],
  withTriples: boolean,
  visit: (key: number, weight: number, event: Event, first?: Fact, second?: Fact) => void,
): void {
  for (const event of events) {
    if (!eventIds.has(event.text)) eventIds.set(event.text, eventIds.size);
    const base = eventIds.get(event.text)! * mostFacts;
    visit(base, aloneWeight, event);
    for (const fact of event.facts) {
      const weight = weightOf(event, fact);
      if (weight >= leastWeight) visit(base + fact.id, weight, event, fact);
    }
    if (!withTriples || event.kind !== 'end' || event.weight < weights.main) continue;
    const main = event.facts.filter(({ weight }) => weight >= weights.main);
    for (const first of main) {
      for (const second of main)
        if (first.id < second.id)
          visit(-((base + first.id) * mostFacts + second.id), tripleWeight, event, first, second);
    }
  }
}
