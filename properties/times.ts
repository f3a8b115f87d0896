/** Children's processor time. */
import { integer } from '../spec/declare/fields';
import { processState } from '../spec/state';
import type { Property } from './property';
import { isTermination, waitResults, waitSteps } from './terms';

const burns = integer(0, 0x7fffffff);
/**
 * The property's own count of processor time. `seen` is that of children which were only reported with
 * WNOWAIT.
 */
const expectedTimes = processState({ own: burns, children: burns, seen: burns });

export const timesFollowWaits: Property = {
  id: 'times-follow-waits',
  description:
    "A process's child times are the burns of the children that it has waited for, and of those that they had waited for.",
  clauses: ['child-times-counted'],
  premise: 'a process asks for its child times after it has waited for a child that burned',
  needs: ['burn'],
  state: [expectedTimes],
  watches: { steps: [...waitSteps, 'burn', 'childtimes'] },
  afterStep(step, check) {
    const mine = expectedTimes(step.process);
    if (step.name === 'burn') mine.own++;
    for (const { thread, request, report } of waitResults(step)) {
      if (report === null || !isTermination(report) || thread.owner === step.world.init) continue;
      const [parent, child] = [expectedTimes(thread.owner), expectedTimes(report.child)];
      parent.seen += child.seen;
      parent[request.noWait ? 'seen' : 'children'] += child.own + child.children;
      if (!request.noWait) child.own = child.children = child.seen = 0;
    }
    if (step.name !== 'childtimes') return;
    if (mine.children > 0) check.reached();
    const told = Number(step.result);
    if (!(told >= mine.children && told <= mine.children + mine.seen))
      check.fail(`${step.process} has waited for ${mine.children} burns, but is told ${step.result}`);
  },
};
