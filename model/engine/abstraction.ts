/**
 * Searches an abstraction of the system first, since it has far fewer states. The exact search catches up only
 * when the abstraction finds something, to confirm it. So the abstraction can prove that there is nothing to find,
 * but every alert and every path that is reported is a real one.
 */
import { OutOfBudget } from './budget';
import type { Search } from './search';

/** The abstraction is started only once the exact search has this many states. Below that it saves nothing. */
const statesBeforeAbstracting = 2000;

export class AbstractedSearch<Step> {
  /** The figures of the last complete level, from whichever of the two searches completed it. */
  covered = { depth: 0, exhausted: false, states: 0, transitions: 0 };
  private abstract: Search<Step> | null = null;

  constructor(
    readonly exact: Search<Step>,
    private startAbstract: (() => Search<Step>) | null,
  ) {}

  /** Completes the next level. Gives false if that needs the exact search to go on, and it `isTooLarge`. */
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
