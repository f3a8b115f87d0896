/** Searches a kernel's interleavings for behaviour that another variant does not allow. */
import type { Trace } from '../../../traces/trace';
import type { Variant } from '../../../spec/variant';
import type { Budget } from '../../engine/budget';
import { Menus } from '../../refinement/lines';
import type { Scenario } from '../../semantics/scenarios/scenario';
import type { DifferenceSearch, Mismatch } from '../../semantics/semantics';
import { KernelGraph } from './graph';
import { Histories } from './histories';
import { Interleavings, pathTo, type Node } from './interleavings';
import { explainFailure } from './tell';
import { forbiddenTraceOf } from './traces';

export class RaceSearch implements DifferenceSearch {
  depth = 0;
  private search: Interleavings;

  constructor(
    private readonly variant: Variant,
    private readonly other: Variant,
    private readonly scenario: Scenario,
    private readonly budget: Budget,
  ) {
    this.search = this.start(true);
  }

  get nodes(): number {
    return this.search.states;
  }

  get exhausted(): boolean {
    return this.search.exhausted;
  }

  *advance(): Generator<Mismatch> {
    try {
      while (this.search.depth <= this.depth) {
        const { graph } = this.search;
        for (const node of this.search.advance()) yield this.mismatchAt(graph, node);
        // Merging steps is sound only if the code follows its declared locking rules. After a misuse, start again
        // without merging.
        if (graph.reduces && graph.hasMisuse) this.search = this.start(false);
      }
    } catch (error) {
      throw explainFailure(this.search.graph, this.search.current, error);
    }
    this.depth++;
  }

  private start(reduces: boolean): Interleavings {
    const menus = new Menus(this.scenario, this.variant);
    const graph = new KernelGraph(this.variant, menus.room, reduces);
    return new Interleavings(graph, new Histories(this.other, graph), menus.of(), this.budget, false);
  }

  private mismatchAt(graph: KernelGraph, node: Node): Mismatch {
    const { call, result } = node.edge!.visible;
    const trace = (): Trace | undefined => forbiddenTraceOf(graph, pathTo(node), this.other)?.trace;
    return { allowedBy: 0, signature: `${node.mismatch} ${call?.name} ${result}`, trace };
  }
}
