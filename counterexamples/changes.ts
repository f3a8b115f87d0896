/**
 * Says what a step has changed, in the standard's words. A field of the specification is told only if it has a
 * wording here, so its book-keeping never shows. The fields that a user's model declares are told by their names.
 *
 * A note begins as `NAME is …` or `NAME: OLD → NEW` where it can, since traces/story-lines.ts knows it by that.
 */
import { match } from 'ts-pattern';
import { formatResult, formatSet } from '../traces/results';
import type { Field } from '../spec/declare/fields';
import type { Row } from '../spec/declare/views';
import type * as State from '../spec/state';
import type { Event, World } from '../spec/world';
import { describeStatus } from './process-tree';

/** For some fields of a row, the note for a change, from the row as it is now and the field's old value. */
type Wording<R> = { readonly [F in keyof R]?: (row: R, was: R[F]) => string | false };

/** Remembers some values. When it is called, it gives a note for each that has changed since. */
type Watch = () => string[];

const change = (name: string, was: unknown, is: unknown): string =>
  `${name}: ${was ?? 'none'} → ${is ?? 'none'}`;

const lifetime: Wording<State.Process> = {
  life: (p, was) =>
    was === 'gone'
      ? `${p} is born`
      : match(p.life)
          .with('running', () => `${p} continues`)
          .with('stopped', () => `${p} stops`)
          .with('dying', () => `${p} begins to terminate`)
          .with('zombie', () => `${p} becomes a zombie (${describeStatus(p.status)})`)
          .with('gone', () => `${p} is gone`)
          .exhaustive(),
};
const attributes: Wording<State.Process> = {
  owedHangup: (p) => p.owedHangup && `${p} is owed SIGHUP and SIGCONT`,
  parent: (p, was) => change(`${p}.parent`, was, p.parent),
  group: (p, was) => change(`${p}.group`, was, p.group),
  session: (p, was) => change(`${p}.session`, was, p.session),
  subreaper: (p) => `${p} is ${p.subreaper ? 'now' : 'no longer'} a subreaper`,
  awaitsIO: (p) => p.awaitsIO && `${p} is waiting for its asynchronous I/O`,
};

// What one process holds of one resource.
type Holding = Pick<State.Handle<object>, 'owner' | 'resource'>;
const done = (verb: string, { owner, resource }: Holding): string => `${resource} is ${verb} by ${owner}`;
const transfer = (verb: string, isUnderWay: boolean, { owner, resource }: Holding): string =>
  `${owner} is ${isUnderWay ? '' : 'no longer '}${verb} ${resource} asynchronously`;

const descriptor: Wording<State.Handle<object>> = { open: (h) => done(h.open ? 'opened' : 'closed', h) };
const mapping: Wording<State.Handle<object>> = { open: (h) => done(h.open ? 'mapped' : 'unmapped', h) };
const memoryLock: Wording<State.Mapping> = {
  locked: (h) => done(h.locked ? 'locked in memory' : 'unlocked', h),
};
const master: Wording<State.TerminalHold> = {
  master: (h) => done(`${h.master ? 'opened' : 'closed'} on its master side`, h),
};
const pipeEnds: Wording<State.PipeEnds> = {
  read: (h) => done(`${h.read ? 'opened' : 'closed'} for reading`, h),
  write: (h) => done(`${h.write ? 'opened' : 'closed'} for writing`, h),
  reading: (h) => transfer('reading', h.reading, h),
};
const attachment: Wording<State.Attachment> = {
  count: (h, was) => done(h.count > was ? 'attached' : 'detached', h),
};
const adjustment: Wording<State.Adjustment> = {
  semadj: (h) => `${h.owner} is left with a semadj of ${h.semadj} for ${h.resource}`,
};
const diskWrite: Wording<State.DiskWrite> = { outstanding: (h) => transfer('writing', h.outstanding, h) };

// The resources themselves.
const locking = (lock: object, holder: State.Process | null): string =>
  holder ? `${lock} is locked by ${holder}` : `${lock} is unlocked`;

const terminal: Wording<State.Terminal> = {
  hungUp: (t) => t.hungUp && `${t} is hung up`,
  session: (t, was) =>
    t.session
      ? `${t} is the controlling terminal of session ${t.session}`
      : `${t} is disassociated from session ${was}`,
  foreground: (t) =>
    t.foreground ? `${t.foreground} is the foreground group of ${t}` : `${t} is without a foreground group`,
};
const pipe: Wording<State.Pipe> = {
  writers: (p) => p.writers === 0 && `${p} is no longer open for writing`,
  bytes: (p) => `${p} is left with ${p.bytes} ${p.bytes === 1 ? 'byte' : 'bytes'} to read`,
};
const file: Wording<State.File> = { lockedBy: (f) => locking(f, f.lockedBy) };
const shared: Wording<State.Shared> = { users: (s) => s.users === 0 && `${s} is freed` };
const named: Wording<State.Named> = {
  unlinked: (n) => n.unlinked && `${n} is unlinked`,
  destroyed: (n) => n.destroyed && `${n} is destroyed`,
};
const segment: Wording<State.Segment> = {
  nattch: (s, was) => change(`${s}.shm_nattch`, was, s.nattch),
  removed: (s) => s.removed && `${s} is marked for removal`,
  destroyed: (s) => s.destroyed && `${s} is destroyed`,
};
const semaphore: Wording<State.Semaphore> = { semval: (s, was) => change(`${s}.semval`, was, s.semval) };
const unnamedSemaphore: Wording<State.UnnamedSemaphore> = {
  initialised: (s) => `${s} is ${s.initialised ? 'initialised' : 'destroyed'}`,
};
const queue: Wording<State.Queue> = {
  notifies: (q, was) =>
    `${q.notifies ?? was} is ${q.notifies ? '' : 'no longer '}registered for notification from ${q}`,
};
const disk: Wording<State.Disk> = { writer: (d) => d.writer !== null && `${d} is written by ${d.writer}` };
const traceStream: Wording<State.TraceStream> = {
  controller: (s) => (s.controller ? `${s} is controlled by ${s.controller}` : `${s} is shut down`),
  eventNames: (s) => !s.eventNames && `${s} is left without its trace event names`,
};
const mutex: Wording<State.Mutex> = {
  holder: (m) => locking(m, m.holder),
  ownerDied: (m) => m.ownerDied && `${m} is inconsistent, since its owner has died`,
};

function watch<R extends object>(rows: readonly R[], wording: Wording<NoInfer<R>>): Watch[] {
  return rows.flatMap((row) =>
    (Object.keys(wording) as (keyof R)[]).map((field): Watch => {
      const was = row[field];
      return () => {
        const note = row[field] !== was && wording[field]!(row, was);
        return note ? [note] : [];
      };
    }),
  );
}

/** The fields that the user's model has added to a row of this table. Those of a profile or a fault are ours. */
function watchUsersFields({ variant }: World, table: string, row: object, prefix: string): Watch[] {
  const models = variant.layers.filter(({ kind }) => kind === 'model');
  const parts = models.flatMap((model) => [model, ...(model.deviations ?? [])]);
  const declared = new Set(parts.flatMap(({ state = [] }) => state).filter((each) => each.table === table));
  return [...declared].flatMap(({ id, fields }) => {
    const view = (row as { $extensions: Row[] }).$extensions[id];
    return Object.entries(fields).map(([name, { kind }]: [string, Field]): Watch => {
      const read = (): unknown => (kind === 'set' ? formatSet(view[name] as Iterable<string>) : view[name]);
      const was = read();
      return () => (read() === was ? [] : [change(prefix + name, was, read())]);
    });
  });
}

function watchProcess(world: World, p: State.Process): Watch {
  const [life] = watch([p], lifetime);
  const wasGone = p.life === 'gone';
  const rest = [
    watch([p], attributes),
    watch([p.childTime], { burns: (time, was) => time.burns > was && `${p} is given the times of a child` }),
    watch(p.terminals, master),
    watch(p.pipes, pipeEnds),
    watch([...p.descriptions, ...p.directories, ...p.converters, ...p.catalogs], descriptor),
    watch([...p.namedSemaphores, ...p.queues], descriptor),
    watch(p.regions, memoryLock),
    watch([...p.regions, ...p.pools], mapping),
    watch(p.segments, attachment),
    watch(p.semaphores, adjustment),
    watch(p.disks, diskWrite),
    watchUsersFields(world, 'processes', p, `${p}.`),
  ].flat();
  // The whole row is filled in at a birth, and cleared at the end. One note stands for all of that.
  return () => (wasGone !== (p.life === 'gone') ? life() : [life, ...rest].flatMap((each) => each()));
}

function watchResources(world: World): Watch[] {
  const { store } = world;
  const sharedKinds = ['descriptions', 'directories', 'converters', 'catalogs', 'pools'];
  return [
    watch(world.terminals, terminal),
    watch(world.pipes, pipe),
    watch(world.files, file),
    ...sharedKinds.map((kind) => watch(store.rows<State.Shared>(kind), shared)),
    watch([...world.regions, ...world.namedSemaphores], named),
    watch(world.segments, segment),
    watch(world.semaphores, semaphore),
    watch(store.rows<State.UnnamedSemaphore>('unnamedSemaphores'), unnamedSemaphore),
    watch(world.queues, queue),
    watch(world.disks, disk),
    watch(world.traceStreams, traceStream),
    watch(world.mutexes, mutex),
    watchUsersFields(world, 'system', world, ''),
  ].flat();
}

function describeEvent(event: Event): string | false {
  const { process } = event;
  return (
    match(event)
      // A SIGCHLD that is discarded as it is sent is no part of the story.
      .with(
        { kind: 'sent', signal: 'SIGCHLD' },
        () => process.pending.has('SIGCHLD') && `${process} is sent SIGCHLD`,
      )
      .with({ kind: 'sent' }, ({ signal }) => `${process} is sent ${signal}`)
      .with({ kind: 'handled' }, ({ signal }) => `${process} runs its ${signal} handler`)
      .with({ kind: 'effect' }, ({ effect }) => `${effect} in ${process}`)
      .with({ kind: 'cancelled' }, () => `the I/O of ${process} is cancelled`)
      .with(
        { kind: 'returned' },
        ({ result }) => process.index > 0 && `the call returns ${formatResult(result)}`,
      )
      .exhaustive()
  );
}

/** Call this before a step, and the function that it gives after the step. That gives the step's notes. */
export function watchChanges(world: World): Watch {
  const watches = [
    ...world.processes.map((process) => watchProcess(world, process)),
    ...watchResources(world),
  ];
  return () => [
    ...world.events.flatMap((event) => describeEvent(event) || []),
    ...watches.flatMap((each) => each()),
  ];
}
