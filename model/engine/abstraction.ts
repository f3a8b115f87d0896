/**
 * The search of an abstraction runs ahead of the exact one, which follows only to confirm what that finds. So the
 * abstraction can show that nothing is to be found, but every finding and every path is a real one.
 */
import { OutOfBudget } from './budget';
import type { Search } from './search';

/** A search that stays smaller is not worth starting again. */
const statesBeforeAbstracting = 2000;

export class AbstractedSearch<Step> {
  /** Of the last level that is complete, as the search that completed it counts. */
  covered = { depth: 0, exhausted: false, states: 0, transitions: 0 };
  private abstract: Search<Step> | null = null;

  constructor(
    readonly exact: Search<Step>,
    private startAbstract: (() => Search<Step>) | null,
  ) {}

  /** Completes the next level, unless that needs the exact search to go on when it `isTooLarge`. */
  advance(isTooLarge: (exact: Search<Step>) => boolean): boolean {
    const { exact } = this;
    const depth = this.covered.depth + 1;
    this.runAhead(depth);
    while (exact.depth < depth && !exact.exhausted && !this.isConfirmed()) {
      if (isTooLarge(exact)) return false;
      exact.advance();
    }
    const { exhausted, states, transitions } =
      !exact.exhausted && this.isConfirmed() ? this.abstract! : exact;
    this.covered = { depth, exhausted, states, transitions };
    return true;
  }

  private isConfirmed(): boolean {
    return this.abstract !== null && [...this.abstract.found.keys()].every((id) => this.exact.found.has(id));
  }

  private runAhead(depth: number): void {
    const { startAbstract } = this;
    try {
      if (startAbstract !== null && this.exact.states >= statesBeforeAbstracting) {
        this.startAbstract = null;
        this.abstract = startAbstract();
      }
      this.abstract?.reach(depth);
    } catch (error) {
      if (error instanceof OutOfBudget) throw error;
      // If the failure is a real one, the exact search meets it.
      this.abstract = null;
    }
  }
}
