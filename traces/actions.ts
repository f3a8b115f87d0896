/** Finds and renames the processes, threads and resources that a line names. */
import { resourceKinds, type Parameter, type ResourceKind } from '../spec/vocabulary';
import { signatureOf, type Action } from './trace';

export const actorOf = (action: Action): string | undefined => ('actor' in action ? action.actor : undefined);

export const processOf = (thread: string): string => thread.split('.')[0];

export function resourceKindOf(parameter: Parameter | undefined): ResourceKind | undefined {
  if (parameter === 'new-pipe' || parameter === 'pipe-end' || parameter === 'write-end') return 'pipes';
  if (parameter === 'master') return 'terminals';
  return resourceKinds.includes(parameter as ResourceKind) ? (parameter as ResourceKind) : undefined;
}

/** A line names at most one resource, and names it first. */
export function resourceOf(action: Action): { kind: ResourceKind; name: string } | undefined {
  const kind = resourceKindOf(signatureOf(action).parameters[0]);
  return kind && { kind, name: action.args[0].split('.')[0] };
}

/** The same action on another resource of its kind. */
export function withResource<A extends Action>(action: A, name: string): A {
  return { ...action, args: action.args.with(0, action.args[0].replace(/^[^.]+/, name)) };
}

/** The names of the resources in these actions, each with its place among those of its kind. */
export function resourcesOf(actions: Iterable<Action>): Map<ResourceKind, Map<string, number>> {
  const resources = new Map<ResourceKind, Map<string, number>>();
  for (const action of actions) {
    const resource = resourceOf(action);
    if (resource === undefined) continue;
    const names = resources.get(resource.kind) ?? new Map<string, number>();
    resources.set(resource.kind, names);
    if (!names.has(resource.name)) names.set(resource.name, names.size);
  }
  return resources;
}

export interface Renaming {
  process(name: string): string;
  /** From `P` or `P.t` to the same. */
  thread(name: string): string;
}

export function renameAction<A extends Action>(action: A, rename: Renaming): A {
  const { parameters } = signatureOf(action);
  const actor = actorOf(action);
  const args = action.args.map((word, at) => {
    switch (parameters[at]) {
      case 'process':
      case 'group':
      case 'new-process':
        return rename.process(word);
      case 'thread':
        return rename.thread(word);
      case 'new-thread':
        return rename.thread(`${processOf(actor!)}.${word}`).split('.')[1];
      case 'who':
        return word === 'any' || word === 'own'
          ? word
          : word.replace(/[^:]+$/, (name) => rename.process(name));
      default:
        return word;
    }
  });
  return actor === undefined ? { ...action, args } : { ...action, args, actor: rename.thread(actor) };
}

/** The processes that an action names, its actor's first. */
export function processesOf(action: Action): string[] {
  const names: string[] = [];
  const actor = actorOf(action);
  if (actor !== undefined) names.push(processOf(actor));
  const note = (name: string): string => (names.push(processOf(name)), name);
  renameAction(action, { process: note, thread: note });
  return [...new Set(names)];
}

/** A, B, … Z, A1, B1, … for processes, in the order of their birth. */
export function nthProcessName(count: number): string {
  return String.fromCharCode(65 + (count % 26)) + (count < 26 ? '' : Math.floor(count / 26));
}

/** t, u, v, w, t1, … for the threads that one process starts. */
export function nthThreadName(count: number): string {
  return 'tuvw'[count % 4] + (count < 4 ? '' : Math.floor(count / 4));
}
