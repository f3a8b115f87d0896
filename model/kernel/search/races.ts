/** Compares the unsettled traces of two variants, of which one or both are kernels whose calls take several steps. */
import type { Variant } from '../../../spec/variant';
import { Comparison, type Mismatch } from '../../refinement/comparison';
import { Repertoires } from '../../refinement/lines';
import type { Side } from '../../refinement/pairs';
import type { Scenario } from '../../semantics/scenarios/scenario';
import type { Budget } from '../../engine/budget';
import { programOf } from '../run/program';
import { KernelGraph } from './graph';
import { Histories } from './histories';
import { Interleavings, pathTo } from './interleavings';
import { explainFailure } from './tell';
import { convictionOf } from './traces';

/** So many of one length are written as traces; most have one cause. */
const mostWritten = 12;

/** What a kernel can show is found among its interleavings, since a line by line comparison has no calls that overlap. */
export class RaceComparison {
  depth = 0;
  private readonly searches: readonly (readonly [Side, Interleavings])[];
  private readonly byLines: Comparison | undefined;

  constructor(
    private readonly variants: readonly [Variant, Variant],
    readonly scenario: Scenario,
    budget: Budget,
  ) {
    const repertoires = new Repertoires(scenario, variants[0]);
    this.searches = ([0, 1] as const)
      .filter((side) => programOf(variants[side]))
      .map((side) => {
        // The reduction needs the guards to be kept, which only `check` makes sure of.
        const graph = new KernelGraph(variants[side], repertoires.room, false);
        const histories = new Histories(variants[1 - side], graph);
        return [side, new Interleavings(graph, histories, repertoires.of(), budget, false)];
      });
    if (this.searches.length === 1)
      this.byLines = new Comparison(variants, scenario, 'unsettled', { budget });
  }

  get nodes(): number {
    return this.searches.reduce((sum, [, { states }]) => sum + states, this.byLines?.nodes ?? 0);
  }

  get exhausted(): boolean {
    return this.searches.every(([, { exhausted }]) => exhausted) && this.byLines?.exhausted !== false;
  }

  *advance(): Generator<Mismatch> {
    this.depth++;
    for (const mismatch of this.byLines?.advance() ?? [])
      if (mismatch.allowedBy !== this.searches[0][0]) yield mismatch;
    for (const [allowedBy, search] of this.searches) {
      let written = 0;
      try {
        while (search.depth < this.depth) {
          for (const node of search.advance()) {
            if (written === mostWritten) continue;
            const found = convictionOf(search.graph, pathTo(node), this.variants[1 - allowedBy]);
            if (found === undefined) continue;
            written++;
            yield { allowedBy, signature: found.judgement.clause, trace: () => found.trace };
          }
        }
      } catch (error) {
        throw explainFailure(search.graph, search.current, error);
      }
    }
  }
}
