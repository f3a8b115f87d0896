/**
 * Partial-order reduction. A teardown step that releases something at which no call of the scenario looks
 * commutes with every other step, so it is taken first and alone. It cannot be repeated for ever, so no
 * other step is put off for ever either.
 */
import { resourceOf } from '../../language/actions';
import type { Call } from '../../language/trace';
import { standardProperties } from '../../properties';
import type { Property } from '../../properties/property';
import type { ConsequenceName } from '../../spec/consequences/steps';
import { calls } from '../../spec/vocabulary';
import type { World } from '../../spec/world';
import type { InternalSteps } from '../steps/internal';
import type { Step } from '../steps/step';

/** Only the process itself ever reads its memory locks, and a count of users falls the same in any order. */
const plainReleases: readonly string[] = [
  'memory-locks',
  'mappings',
  'named-semaphores',
  'descriptors',
  'segments',
  'queues',
] satisfies ConsequenceName[];

/** Undefined where the argument above does not apply: it is about the standard rules and properties. */
export function independentStepFinder(
  world: World,
  internal: InternalSteps,
  patterns: readonly Call[],
  properties: readonly Property[],
): (() => Step | null) | undefined {
  const { layers, teardown } = world.variant;
  const changed = layers.some(({ rules, teardown, deviations }) => rules ?? teardown ?? deviations?.length);
  if (changed || !properties.every((property) => standardProperties.includes(property))) return undefined;
  // An exit that waits for its I/O holds every other step back.
  if (patterns.some(({ name }) => calls[name].family === 'async-io')) return undefined;
  const seen = patterns.filter(({ name }) => calls[name].seesRelease).map((call) => resourceOf(call)!.kind);
  const unseen = teardown
    .possibleSteps(world)
    .steps.filter(
      ({ name, releases }) => plainReleases.includes(name) && !releases.some((kind) => seen.includes(kind)),
    );
  const bits = unseen.reduce((all, { bit }) => all | bit, 0);
  if (bits === 0) return undefined;

  const steps: Step[] = [];
  return () => {
    for (const process of world.processes) {
      if ((process.outstanding & bits) === 0) continue;
      const count = internal.enabledFor(process.index, steps, 0);
      const step = steps
        .slice(0, count)
        .find(({ action }) => unseen.some(({ name }) => name === action.args[1]));
      if (step !== undefined) return step;
    }
    return null;
  };
}
