/** Binds a call of a trace to the model's code for it, and to the slots of one world. */
import { resourceOf } from '../../traces/actions';
import { isErrno } from '../../traces/keywords';
import type { Call } from '../../traces/trace';
import { newcomerOf, usesAny } from '../../traces/traits';
import type { Process } from '../../spec/state';
import { calls, type Signal } from '../../spec/vocabulary';
import type { BoundRule, Site } from '../../spec/vocabulary/site';
import type { World } from '../../spec/world';
import { interpreterOf } from './model';
import type { Slots, Step } from './step';

/** Whether the result is an error that the standard does not name for the call. ENOSYS and EINTR keep their own meanings. */
export function isOtherError({ name }: Call, result: unknown): boolean {
  const { otherErrors } = calls[name];
  if (otherErrors === undefined || typeof result !== 'string' || !isErrno(result)) return false;
  return result !== 'ENOSYS' && result !== 'EINTR' && !otherErrors.besides.includes(result);
}

/**
 * Where the standard permits any errno, maps all such errors to one result, so that it does not matter which of
 * them a model returns.
 */
function withOtherErrorsAsOne(call: Call, run: BoundRule): BoundRule {
  const { otherErrors } = calls[call.name];
  if (otherErrors === undefined) return run;
  return () => {
    const result = run();
    return isOtherError(call, result) ? otherErrors.as : result;
  };
}

export function bindCall(world: World, call: Call, slots: Slots): Step {
  const declaration = calls[call.name];
  const { args } = call;
  const caller = slots.thread(call.actor);
  const resource = resourceOf(call);
  const targets: Process[] = [];
  const site: Site = {
    world,
    caller,
    process: caller.owner,
    args,
    at: resource === undefined ? -1 : slots.resource(resource.kind, resource.name),
    request: null,
    namesProcess: (word) => slots.knows?.(word) ?? false,
    has: (flag) => args.includes(flag, declaration.parameters.length),
    target: (name) => targets[targets.push(slots.process(name)) - 1],
    newThread: () => slots.thread(newcomerOf(call)!.name),
    signal: (position) => ((args[position] ?? '0') === '0' ? null : (args[position] as Signal)),
    apply: (rule, ...rest) =>
      (world.rules[rule] as (...all: unknown[]) => ReturnType<BoundRule>).bind(null, world, ...rest),
  };
  const run = withOtherErrorsAsOne(call, interpreterOf(world).bind(call, site));
  return {
    action: call,
    process: caller.owner,
    thread: caller,
    targets,
    request: site.request,
    watchers: null,
    run:
      world.variant.includes(declaration) && !usesAny(call, world.variant.unsupported) ? run : () => 'ENOSYS',
  };
}
