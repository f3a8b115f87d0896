/** Random traces as a real system can run them, some with a race. */
import { actorOf, processesOf, resourceOf } from '../../traces/actions';
import { isCall, scriptOf, wellFormed } from '../../traces/edits';
import { actionsOf, signatureOf, type Line, type Trace } from '../../traces/trace';
import { isEnding, newcomerOf, traitsOf } from '../../traces/traits';
import { RandomTraces } from '../../model/random/traces';
import { choicesFrom } from '../../model/random/walk';
import type { Variant } from '../../spec/variant';

const oneRaceIn = 4;

/** Whether two calls can start together, and one of them ends a process. */
function canRace({ actions: [first] }: Line, { actions: [second] }: Line): boolean {
  const newcomer = newcomerOf(first);
  const introduces =
    newcomer &&
    {
      process: processesOf(second).includes(newcomer.name),
      pipe: resourceOf(second) !== undefined,
      thread: true,
    }[newcomer.kind];
  return actorOf(first) !== actorOf(second) && !introduces && (isEnding(first) || isEnding(second));
}

/** Two neighbouring calls share a line. What was observed between them is observed after. */
function withRace(lines: Line[], choose: (count: number) => number): Line[] {
  const calls = [...lines.keys()].filter((at) => isCall(lines[at]));
  const pairs = calls
    .slice(1)
    .map((second, at) => [calls[at], second])
    .filter(([first, second]) => canRace(lines[first], lines[second]))
    .filter(([first, second]) =>
      lines.slice(first, second).every(({ actions }) => actions[0].name !== 'returns'),
    );
  if (pairs.length === 0) return lines;
  const [first, second] = pairs[choose(pairs.length)];
  return lines
    .toSpliced(second, 1)
    .with(first, { actions: [...lines[first].actions, ...lines[second].actions] });
}

export class RandomScripts {
  private readonly traces: RandomTraces;

  constructor(variant: Variant) {
    this.traces = new RandomTraces(variant);
  }

  nth(seed: number, number: number): Trace {
    const trace = scriptOf(this.traces.nth(seed, number));
    // A C library may serve aio_read with a thread of its own, and then the trace's last thread is not the last.
    const threadsLeave = actionsOf(trace).some((action) => traitsOf(action).ends === 'thread');
    const lines = trace.lines.filter(
      ({ actions: [action] }) =>
        !signatureOf(action).modelOnly && !(threadsLeave && traitsOf(action).family === 'async-io'),
    );
    const choose = choicesFrom(Math.imul(seed, 1_000_003) + number);
    const calls = choose(oneRaceIn) === 0 ? withRace(lines, choose) : lines;
    return wellFormed({ mode: 'settled', lines: calls });
  }
}
