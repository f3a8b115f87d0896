/** Trace streams. */
import type { Process } from '../state';
import type { World } from '../world';

/** The streams of a trace controller end with it. */
function shutDownTraceStreams(world: World, dying: Process): void {
  const stream = world.anyOf(world.traceStreams.filter((each) => each.controller === dying));
  world.cite('trace-streams-shut-down', dying);
  world.rules.posix_trace_shutdown(world, dying, stream);
  world.cite('event-names-may-go', dying);
  if (world.choose('event-names') === 'deallocated') stream.eventNames = false;
}

export const tracingRules = { shutDownTraceStreams };
