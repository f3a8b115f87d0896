import { actionsOf } from '../../language/trace';
import type { Trace } from '../../language/trace';

export const processOf = (thread: string): string => thread.split('.')[0];

/**
 * C identifiers for a trace's names. A capital letter, as in `B` or `B_t`, is no name of C or POSIX. Any other
 * name could be one, so it gets a prefix and a number.
 */
export class Names {
  readonly processes = ['A'];
  /** The first threads, in the order of their processes, and then the others. */
  readonly threads: readonly string[];
  private readonly numbers = new Map<string, number>();

  constructor(trace: Trace) {
    const others: string[] = [];
    for (const action of actionsOf(trace)) {
      if (action.name === 'fork') this.processes.push(action.args[0]);
      if (action.name === 'thread') others.push(`${processOf(action.actor)}.${action.args[0]}`);
    }
    this.threads = [...this.processes, ...others];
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
