/** The scripts that are worth editing: for each coverage key, the cheapest script that has reached it. */
import { pick, type Choose } from '../choices';

/** A coverage key is a pair: a feature, such as a branch, and a detail, such as a clause that fired with it. */
interface Feature<Script> {
  readonly byDetail: Map<number, { script: Script; cost: number }>;
  readonly entries: { script: Script; cost: number }[];
  /** How often the feature has been reached. */
  hits: number;
}

export class Corpus<Script> {
  private readonly byNumber = new Map<number, Feature<Script>>();
  private readonly features: Feature<Script>[] = [];

  offer(number: number, details: Iterable<number>, script: Script, cost: number): void {
    let feature = this.byNumber.get(number);
    if (feature === undefined) {
      this.byNumber.set(number, (feature = { byDetail: new Map(), entries: [], hits: 0 }));
      this.features.push(feature);
    }
    feature.hits++;
    for (const detail of details) {
      const known = feature.byDetail.get(detail);
      if (known === undefined) {
        const entry = { script, cost };
        feature.byDetail.set(detail, entry);
        feature.entries.push(entry);
      } else if (cost < known.cost) Object.assign(known, { script, cost });
    }
  }

  /** Draws two features, and gives a script for the one that is reached less often. */
  pick(choose: Choose): Script | undefined {
    if (this.features.length === 0) return undefined;
    const [one, other] = [pick(this.features, choose), pick(this.features, choose)];
    return pick((one.hits < other.hits ? one : other).entries, choose).script;
  }
}
