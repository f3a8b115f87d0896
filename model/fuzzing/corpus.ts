/** The runs worth going on from: for each thing that any run has met, the cheapest that met it. */
import { pick, type Choose } from '../random/draw';
import type { ScriptLine } from '../replay/scripts';
import type { Position } from './lockstep';
import type { RunNames } from './run-names';

/** A run, by its last line. */
export interface Run {
  readonly line: ScriptLine | null;
  readonly earlier: Run | null;
  readonly length: number;
  /** Its length, and more if it races or leaves nobody to ask a question. */
  readonly cost: number;
  readonly position: Position;
  readonly names: RunNames;
}

/** The run and each beginning of it, the empty one first. */
export function beginningsOf(run: Run): Run[] {
  return run.earlier === null ? [run] : [...beginningsOf(run.earlier), run];
}

export const linesOf = (run: Run): ScriptLine[] => beginningsOf(run).flatMap(({ line }) => line ?? []);

/** The runs that met one thing, such as a branch, each beside another detail. */
interface Shelf {
  readonly places: Map<number, number>;
  readonly runs: Run[];
  offers: number;
}

export class Corpus {
  private readonly byThing = new Map<number, Shelf>();
  private readonly shelves: Shelf[] = [];

  offer(thing: number, details: Iterable<number>, run: Run): void {
    let shelf = this.byThing.get(thing);
    if (shelf === undefined) {
      this.byThing.set(thing, (shelf = { places: new Map(), runs: [], offers: 0 }));
      this.shelves.push(shelf);
    }
    shelf.offers++;
    for (const detail of details) {
      const place = shelf.places.get(detail);
      if (place === undefined) shelf.places.set(detail, shelf.runs.push(run) - 1);
      else if (run.cost < shelf.runs[place].cost) shelf.runs[place] = run;
    }
  }

  /** Of two things, the one that is met more rarely. */
  pick(choose: Choose): Run | undefined {
    if (this.shelves.length === 0) return undefined;
    const [one, other] = [pick(this.shelves, choose), pick(this.shelves, choose)];
    return pick((one.offers < other.offers ? one : other).runs, choose);
  }
}
