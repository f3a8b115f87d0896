/** Makes one script of two, so that what holds in each holds at once. */
import { formatAction } from '../../../traces/format';
import type { Call } from '../../../traces/trace';
import { forks, isEnding, mayBlock, namesIntroduced, sends } from '../../../traces/traits';
import { pick, type Choose } from '../../../model/random/draw';
import { ancestry, parentIn, renamed, type Example, type Script } from './script';

/**
 * The two subjects become one process, and so do their parents. Each script's lines keep their order.
 * Of two last lines that end a process one is kept; with `forLastOfOne`, the first script's comes last in any case.
 */
export function merged(one: Example, other: Example, choose: Choose, forLastOfOne = false): Script {
  const [base, added] =
    ancestry(one.script, one.subject).length >= ancestry(other.script, other.subject).length
      ? [one, other]
      : [other, one];
  const [ours, theirs] = [base, added].map(({ script, subject }) => ancestry(script, subject));
  const names = new Map(theirs.map((name, at) => [name, ours[at]]));
  const rename = (name: string): string => names.get(name) ?? `${name}_2`;
  // Others may be shared too, if they have the same parent.
  for (const name of namesIntroduced(added.script.flat(), 'process').filter(
    (each) => !names.has(each) && choose(3) > 0,
  )) {
    const isAlike = (each: string): boolean =>
      ![...names.values()].includes(each) &&
      parentIn(base.script, each) === rename(parentIn(added.script, name)!);
    const alike = namesIntroduced(base.script.flat(), 'process').find(isAlike);
    if (alike !== undefined) names.set(name, alike);
  }
  const extra = added.script.map((line) => line.map((call) => renamed(call, rename)));
  const lines = [...base.script];
  const both = base === one ? [lines, extra] : [extra, lines];
  const lasts = both.flatMap((each) => (forLastOfOne || each.at(-1)!.some(isEnding) ? [each.pop()!] : []));
  const endings = lasts.every((line) => line.some(isEnding)) ? lasts : lasts.slice(0, 1);
  const textOf = (line: readonly Call[]): string =>
    line.map((call) => formatAction(forks(call) ? { ...call, actor: '' } : call)).join();
  const placeOf = (line: readonly Call[], from: number): number =>
    lines.findIndex((each, at) => at >= from && textOf(each) === textOf(line));
  let next = lines.findIndex(([call]) => forks(call) && call.args[0] === rename('A')) + 1;
  for (const [at, line] of extra.entries()) {
    const shared = placeOf(line, next);
    // What may halt a process goes late, so that the other script's lines can still be made.
    if (shared < 0 && (mayBlock(line[0]) || sends(line[0]) || isEnding(line[0]) || choose(8) === 0)) {
      const limits = extra
        .slice(at)
        .map((later) => placeOf(later, next))
        .filter((place) => place >= 0);
      next = Math.min(lines.length, ...limits);
    }
    if (shared < 0) lines.splice(next, 0, line);
    next = (shared < 0 ? next : shared) + 1;
  }
  return endings.length === 0 ? lines : [...lines, pick(endings, choose)];
}
