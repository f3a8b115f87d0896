/** Trace streams. */
import type { Process } from '../state';
import type { World } from '../world';

/** The streams of a trace controller end with it. */
function shutDownTraceStreams(world: World, dying: Process): void {
  const stream = world.anyOf(world.traceStreams.filter((each) => each.controller === dying));
  // Clause trace-streams-shut-down (XSH _exit, Consequences of Process Termination):
  //   The trace streams that a trace controller created are shut down.
  world.cite('trace-streams-shut-down', dying);
  world.rules.posix_trace_shutdown(world, dying, stream);
  // Clause event-names-may-go (XSH _exit, Consequences of Process Termination):
  //   The event names of those trace streams may be deallocated.
  world.cite('event-names-may-go', dying);
  if (world.choose('event-names') === 'deallocated') stream.eventNames = false;
}

export const tracingRules = { shutDownTraceStreams };
