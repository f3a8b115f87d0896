/** Notes which rules and open points a run uses. */
import type { Rules } from '../../../spec/variant/rules';
import { Variant } from '../../../spec/variant';

type Rule = (...args: unknown[]) => unknown;

/** A variant that notes which rules it runs and which open points it asks about. */
export class Watch {
  readonly variant: Variant;
  private used = new Set<string>();

  constructor({ layers, settings }: Variant) {
    const noting = (name: string, rule: Rule): Rule => {
      return (...args: unknown[]) => (this.used.add(name), rule(...args));
    };
    const rules = (inherited: Rules): Partial<Rules> =>
      Object.fromEntries(Object.entries(inherited).map(([name, rule]) => [name, noting(name, rule as Rule)]));
    this.variant = new Variant([...layers, { name: 'watched', rules }], settings);
    const options = Object.entries(this.variant.options).map(([point, open]) => [
      point,
      { enumerable: true, get: () => (this.used.add(point), open) },
    ]);
    Object.assign(this.variant, { options: Object.defineProperties({}, Object.fromEntries(options)) });
  }

  during<T>(work: () => T): { value: T; used: ReadonlySet<string> } {
    const used = (this.used = new Set());
    const value = work();
    this.used = new Set();
    return { value, used };
  }
}
