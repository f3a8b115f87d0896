/** Where several errors apply to a call, any of them may be given (XSH 2.3). */
import type { World } from '../world';

/**
 * Gives one of the errors that apply, or null if none does. Each argument is written `condition && 'ERRNO'`,
 * and they are listed in the order in which Linux tests them.
 */
export function errorAmong(world: World, ...errors: (string | false)[]): string | null {
  const first = errors.find((error) => error !== false);
  if (first === undefined) return null;
  const later = errors.filter((error): error is string => error !== false && error !== first);
  return later.length === 0 || world.choose('two-errors') === 'target' ? first : world.anyOf(later);
}
