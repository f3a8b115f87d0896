/** The edit that makes one script of two, so that what holds in each holds at once. */
import { processOf } from '../../traces/actions';
import { formatAction } from '../../traces/format';
import type { Call } from '../../traces/trace';
import { forks, isEnding, mayBlock, namesIntroduced, sends } from '../../traces/traits';
import type { ScriptLine } from '../replay/scripts';
import { pick, type Choose } from './choices';
import { callIn, renamed } from './edits';

/** The lines of a script, with the process that they are about. */
export interface Example {
  readonly lines: readonly ScriptLine[];
  readonly subject: string;
}

const childrenIn = ({ lines }: Example): string[] => namesIntroduced(lines.map(callIn), 'process');

function parentIn({ lines }: Example, name: string): string | undefined {
  const birth = lines.map(callIn).find((call) => forks(call) && call.args[0] === name);
  return birth && processOf(birth.actor);
}

/** The process, its parent, and so on up to A. */
const ancestry = (example: Example, name: string | undefined): string[] =>
  name === undefined ? [] : [name, ...ancestry(example, parentIn(example, name))];

/** The two subjects become one process, and so do their ancestors. Others may be shared if their parents are. */
function renamingInto(base: Example, added: Example, choose: Choose): (name: string) => string {
  const [ours, theirs] = [base, added].map((example) => ancestry(example, example.subject));
  const names = new Map(theirs.map((name, at) => [name, ours[at]]));
  const rename = (name: string): string => names.get(name) ?? `${name}_2`;
  for (const name of childrenIn(added).filter((each) => !names.has(each) && choose(3) > 0)) {
    const alike = childrenIn(base).find(
      (each) =>
        ![...names.values()].includes(each) && parentIn(base, each) === rename(parentIn(added, name)!),
    );
    if (alike !== undefined) names.set(name, alike);
  }
  return rename;
}

/**
 * Each script's lines keep their order, and a line that both have is made once. If both end with an ending, one of
 * the two is kept. With `forLastOfOne`, the first script's last line comes last even if it is no ending.
 */
export function merged(one: Example, other: Example, choose: Choose, forLastOfOne = false): ScriptLine[] {
  const depthOf = (example: Example): number => ancestry(example, example.subject).length;
  const [base, added] = depthOf(one) >= depthOf(other) ? [one, other] : [other, one];
  const rename = renamingInto(base, added, choose);
  const extra = added.lines.map((line) => renamed(line, rename));
  const lines = [...base.lines];
  const ends = ({ actions }: ScriptLine): boolean => actions.some(isEnding);
  const both = base === one ? [lines, extra] : [extra, lines];
  const lasts = both.flatMap((each) => (forLastOfOne || ends(each.at(-1)!) ? [each.pop()!] : []));
  const endings = lasts.every(ends) ? lasts : lasts.slice(0, 1);

  const textOf = ({ actions }: ScriptLine): string =>
    actions.map((call) => formatAction(forks(call) ? { ...(call as Call), actor: '' } : call)).join();
  const placeOf = (line: ScriptLine, from: number): number =>
    lines.findIndex((each, at) => at >= from && textOf(each) === textOf(line));
  let next = lines.map(callIn).findIndex((call) => forks(call) && call.args[0] === rename('A')) + 1;
  for (const [at, line] of extra.entries()) {
    const shared = placeOf(line, next);
    const call = callIn(line);
    // A call that may halt a process goes as late as it can, so that the other script's lines can still be made.
    if (shared < 0 && (mayBlock(call) || sends(call) || isEnding(call) || choose(8) === 0)) {
      const limits = extra.slice(at).map((later) => placeOf(later, next));
      next = Math.min(lines.length, ...limits.filter((place) => place >= 0));
    }
    if (shared < 0) lines.splice(next, 0, line);
    next = (shared < 0 ? next : shared) + 1;
  }
  return endings.length === 0 ? lines : [...lines, pick(endings, choose)];
}
