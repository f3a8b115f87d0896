/** A trace's names in C. */
import { processesIn } from '../../language/edits';
import { actionsOf, type Trace } from '../../language/trace';
import { namesIntroduced } from '../../language/traits';

/**
 * C identifiers for a trace's names. A capital letter, as in `B` or `B_t`, is no name of C or POSIX. Any other
 * name could be one, so it gets a prefix and a number.
 */
export class Names {
  readonly processes: readonly string[];
  /** The first threads, in the order of their processes, and then the others. */
  readonly threads: readonly string[];
  private readonly numbers = new Map<string, number>();

  constructor(trace: Trace) {
    this.processes = processesIn(trace);
    this.threads = [...this.processes, ...namesIntroduced(actionsOf(trace), 'thread')];
  }

  /** For a process or a thread. */
  actor(name: string): string {
    return /^[A-Z](\.[a-z])?$/.test(name) ? name.replace('.', '_') : this.numbered('actor', name);
  }

  resource(prefix: string, name: string): string {
    return /^[A-Z]$/.test(name) ? `${prefix}_${name}` : this.numbered(prefix, name);
  }

  private numbered(prefix: string, name: string): string {
    const key = `${prefix} ${name}`;
    if (!this.numbers.has(key)) this.numbers.set(key, this.numbers.size + 1);
    return `${prefix}_${name.replace('.', '_')}_${this.numbers.get(key)}`;
  }
}
