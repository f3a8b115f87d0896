/** A script of calls alone, and the ways to name things in it. */
import { resourceNames } from '../../../model/oracle/room';
import { nthProcessName, processOf, renameAction, resourceOf, resourcesOf } from '../../../traces/actions';
import { wellFormed, withCanonicalNames } from '../../../traces/edits';
import type { Call } from '../../../traces/trace';
import { forks, namesIntroduced } from '../../../traces/traits';
import { callNames, calls, type CallName } from '../../../spec/vocabulary';
import { room } from '../survey';

/** Lines of calls; two on a line race. */
export type Script = readonly (readonly Call[])[];

/** A script, with the process that it is about. */
export interface Example {
  readonly script: Script;
  readonly subject: string;
}

export const starts = (parameter: string): CallName =>
  callNames.find((name) => calls[name].parameters[0] === parameter)!;
export const fork = (actor: string, child: string): Call => ({
  kind: 'call',
  actor,
  name: starts('new-process'),
  args: [child],
});

export const renamed = (call: Call, process: (name: string) => string): Call =>
  renameAction(call, { process, thread: (name) => name.replace(/^[^.]+/, process) });

export function withResource(call: Call, name: string): Call {
  return { ...call, args: call.args.with(0, call.args[0].replace(/^[^.]+/, name)) };
}

/** Without lines that use an unknown name, and with names in the order of first mention. Null if it has too many. */
export function normalised(script: Script): Script | null {
  const lines = script.map((actions) => ({ actions: [...actions] }));
  const kept = withCanonicalNames(wellFormed({ mode: 'settled', lines })).lines.map(
    ({ actions }) => actions as Call[],
  );
  const made = kept.flat();
  const resources = resourcesOf(made);
  const owners = namesIntroduced(made, 'thread').map(processOf);
  if (made.filter(forks).length >= room.processes) return null;
  if (owners.some((owner) => owners.filter((each) => each === owner).length >= room.threads)) return null;
  if ([...resources].some(([kind, { size }]) => size > resourceNames[kind].length)) return null;
  const inOrder = (call: Call): Call => {
    const resource = resourceOf(call);
    return resource
      ? withResource(call, resourceNames[resource.kind][resources.get(resource.kind)!.get(resource.name)!])
      : call;
  };
  return kept.map((line) => line.map(inOrder));
}

export function parentIn(script: Script, name: string): string | undefined {
  const birth = script.flat().find((call) => forks(call) && call.args[0] === name);
  return birth && processOf(birth.actor);
}

/** The process, its parent, and so on up to A. */
export function ancestry(script: Script, name: string | undefined): string[] {
  return name === undefined ? [] : [name, ...ancestry(script, parentIn(script, name))];
}

/** All that A did is done by a child of A. */
export function underNewRoot(script: Script): Script {
  return [
    [fork('A', 'former')],
    ...script.map((line) => line.map((call) => renamed(call, (name) => (name === 'A' ? 'former' : name)))),
  ];
}

export const plainest: Example = { script: [[fork('A', nthProcessName(1))]], subject: nthProcessName(1) };
