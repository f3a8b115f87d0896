/** How each kind of resource is declared, made and removed in C. */
import { resourceOf } from '../../language/actions';
import { actionsOf, type Action, type Trace } from '../../language/trace';
import type { ResourceKind } from '../../spec/vocabulary';
import type { Names } from './names';

/** In this C, `@` stands for the resource's identifier. */
interface Recipe {
  readonly prefix: string;
  readonly declare: string;
  readonly create?: readonly string[];
  readonly remove?: string;
}

const recipes: Partial<Record<ResourceKind, Recipe>> = {
  terminals: { prefix: 'terminal', declare: 'static int @;', create: ['@ = open_terminal();'] },
  pipes: { prefix: 'pipe', declare: 'static int @[2] = {-1, -1};' },
  files: { prefix: 'file', declare: 'static int @;', create: ['@ = temporary_file(), unlink(text);'] },
  descriptions: {
    prefix: 'description',
    declare: 'static struct { char path[sizeof text]; int held; } @ = {.held = -1};',
    create: ['close(temporary_file()), strcpy(@.path, text);'],
    remove: 'unlink(@.path);',
  },
  regions: {
    prefix: 'region',
    declare: 'static struct { char name[64]; int descriptor; void *address; } @;',
    create: [
      '@.descriptor = shm_open(unique_name(@.name), O_RDWR | O_CREAT | O_EXCL, 0600);',
      'need(@.descriptor >= 0 && ftruncate(@.descriptor, 4096) == 0, "shm_open");',
      'close(@.descriptor);',
    ],
    remove: 'shm_unlink(@.name);',
  },
  segments: {
    prefix: 'segment',
    declare: 'static struct { int id, count; void *address[%]; } @ = {.id = -1};',
    create: ['need((@.id = shmget(IPC_PRIVATE, 4096, 0600)) >= 0, "shmget");'],
    remove: 'shmctl(@.id, IPC_RMID, NULL), @.id = -1;',
  },
  semaphores: {
    prefix: 'semaphore',
    declare: 'static int @ = -1;',
    create: [
      'need((@ = semget(IPC_PRIVATE, 1, 0600)) >= 0, "semget");',
      'semctl(@, 0, SETVAL, (union semun_value){0});',
    ],
    remove: 'semctl(@, 0, IPC_RMID), @ = -1;',
  },
  namedSemaphores: {
    prefix: 'named',
    declare: 'static struct { char name[64]; sem_t *held; } @;',
    create: [
      'need((@.held = sem_open(unique_name(@.name), O_CREAT | O_EXCL, 0600, 0)) != SEM_FAILED, "sem_open");',
      'sem_close(@.held);',
      '@.held = SEM_FAILED;',
    ],
    remove: 'sem_unlink(@.name);',
  },
  queues: {
    prefix: 'queue',
    declare: 'static struct { char name[64]; mqd_t held; } @;',
    create: [
      '@.held = mq_open(unique_name(@.name), O_RDWR | O_CREAT | O_EXCL, 0600,',
      '    &(struct mq_attr){.mq_maxmsg = 1, .mq_msgsize = 1});',
      'need(@.held != (mqd_t)-1, "mq_open");',
      'mq_close(@.held);',
      '@.held = (mqd_t)-1;',
    ],
    remove: 'mq_unlink(@.name);',
  },
};

/** The identifier of the resource that the action names, or nothing. */
export function resourceIn(action: Action, names: Names): string {
  const resource = resourceOf(action);
  return resource ? names.resource(recipes[resource.kind]!.prefix, resource.name) : '';
}

export function resourceCode(trace: Trace, names: Names): Record<'declare' | 'create' | 'remove', string[]> {
  const actions = actionsOf(trace);
  const attachments = String(2 + actions.filter(({ name }) => name === 'shmat').length);
  const used = new Map<string, Recipe>();
  for (const action of actions) {
    const resource = resourceOf(action);
    if (resource) used.set(resourceIn(action, names), recipes[resource.kind]!);
  }
  const code = (part: keyof Recipe): string[] =>
    [...used].flatMap(([identifier, recipe]) =>
      [recipe[part] ?? []].flat().map((line) => line.replaceAll('@', identifier).replace('%', attachments)),
    );
  return { declare: code('declare'), create: code('create'), remove: code('remove') };
}
