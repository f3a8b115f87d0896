/** Each kind of resource is given back, exactly once, and only by the process that ends. */
import type { ClauseId } from '../spec/clauses';
import type { Handle, Named, Process } from '../spec/state';
import type { ResourceKind } from '../spec/vocabulary';
import type { World } from '../spec/world';
import type { Property } from './property';
import { hasFinished, lives } from './terms';

interface Share {
  readonly resource: object;
  /** How much of it the process holds. */
  readonly held: number;
  /** The resource's own reference count, if it has one. */
  readonly counted?: number;
  /**
   * For an object that is destroyed after its last user: whether it has been unlinked, and whether it is
   * destroyed.
   */
  readonly removal?: { unlinked: boolean; destroyed: boolean };
}

type Shares = (process: Process, world: World) => Share[];

function released(
  id: string,
  clause: ClauseId,
  needs: ResourceKind[],
  what: string,
  sharesOf: Shares,
): Property {
  return {
    id,
    description: `A process that has ended holds no ${what}. Others keep theirs, and what the system has on record agrees with who holds what.`,
    clauses: [clause],
    premise: `a process terminates while it holds some ${what}`,
    needs,
    watches: {
      steps: ['teardown', 'deliver', '_exit', '_Exit', 'exit', 'return', 'quick_exit', 'pthread_exit'],
    },

    always(world, check) {
      const shares = world.processes.map((process) => sharesOf(process, world));
      for (const [at, { resource, counted, removal }] of shares[0].entries()) {
        let total = 0;
        for (const process of world.processes) {
          const { held } = shares[process.index][at];
          total += held;
          if (held === 0 || lives(process)) continue;
          check.reached();
          if (hasFinished(process) || (clause === 'mappings-removed' && process.life === 'gone'))
            check.fail(`${process} has ended, but still holds ${resource}`);
        }
        if (counted !== undefined && counted !== total)
          check.fail(`${resource} has ${counted} on record, but is held ${total} times`);
        if (removal && removal.destroyed !== (removal.unlinked && total === 0)) {
          check.fail(
            removal.destroyed
              ? `${resource} is destroyed while it has a name or a user`
              : `${resource} outlives its name and its last user`,
          );
        }
      }
    },

    afterStep(step, check) {
      for (const other of step.world.processes) {
        if (!lives(other)) continue;
        const earlier = sharesOf(step.earlier(other), step.before);
        const lost = sharesOf(other, step.world).find(({ held }, at) => held < earlier[at].held);
        if (lost) check.fail(`${other} loses ${lost.resource} as ${step.process} terminates`);
      }
    },
  };
}

const counted = (handles: readonly Handle<{ users: number }>[]): Share[] =>
  handles.map(({ open, resource }) => ({ resource, held: Number(open), counted: resource.users }));

const named = (handles: readonly Handle<Named>[]): Share[] =>
  handles.map(({ open, resource }) => ({
    resource,
    held: Number(open),
    counted: resource.users,
    removal: { unlinked: resource.unlinked, destroyed: resource.destroyed },
  }));

// prettier-ignore
export const releases: readonly Property[] = [
  released('descriptors-closed', 'descriptors-closed', ['pipes', 'descriptions'], 'file descriptor', (process) => [
    ...process.pipes.map(({ write, resource }) => ({ resource, held: Number(write), counted: resource.writers })),
    ...process.pipes.map(({ read, resource }) => ({ resource, held: Number(read) })),
    ...counted(process.descriptions),
  ]),
  released('directory-streams-closed', 'directory-streams-closed', ['directories'], 'directory stream', (process) => counted(process.directories)),
  released('conversion-descriptors-closed', 'conversion-descriptors-closed', ['converters'], 'conversion descriptor', (process) => counted(process.converters)),
  released('catalog-descriptors-closed', 'catalog-descriptors-closed', ['catalogs'], 'catalog descriptor', (process) => counted(process.catalogs)),
  released('segments-detached', 'segments-detached', ['segments'], 'shared memory attachment', (process) =>
    process.segments.map(({ count, resource }) => ({
      resource,
      held: count,
      counted: resource.nattch,
      removal: { unlinked: resource.removed, destroyed: resource.destroyed },
    })),
  ),
  released('named-semaphores-closed', 'named-semaphores-closed', ['namedSemaphores'], 'named semaphore', (process) => named(process.namedSemaphores)),
  released('mappings-removed', 'mappings-removed', ['regions'], 'mapping', (process) => named(process.regions)),
  released('typed-memory-unmapped', 'typed-memory-unmapped', ['pools'], 'typed memory', (process) => counted(process.pools)),
  released('queues-closed', 'queues-closed', ['queues'], 'queue descriptor or notification request', (process) =>
    process.queues.flatMap(({ open, resource }) => [
      { resource, held: Number(open) },
      { resource, held: Number(resource.notifies === process) },
    ]),
  ),
  released('trace-streams-shut-down', 'trace-streams-shut-down', ['traceStreams'], 'trace stream', (process, world) =>
    world.traceStreams.map((resource) => ({ resource, held: Number(resource.controller === process) })),
  ),
];
