/** Replays a path of the checker with real names, and writes it down as a trace and as a story. */
import { changesBetween, treeOf, type Story, type StoryStep } from '../../counterexamples/story';
import { processOf } from '../../traces/actions';
import { traceOf } from '../../traces/edits';
import { formatAction } from '../../traces/format';
import { formatResult, formatSet, noResult } from '../../traces/results';
import type { Action, Call, Mode, Observation, Trace } from '../../traces/trace';
import { forks, observationsAfter } from '../../traces/traits';
import { snapshotOf, type Snapshot } from '../../spec/declare/snapshot';
import type { ObservationName } from '../../spec/vocabulary';
import type { Event } from '../../spec/world';
import { visibleLife } from '../oracle/observations';
import type { Move } from '../engine/system';
import { isHalted, slotName, type Step } from '../semantics/step';
import type { Machine } from '../transition-system/machine';
import { Naming } from './naming';

export type Path = readonly Move<Step>[];

export function describeEvent(event: Event): string[] {
  // A signal that is thrown away as it is sent is no part of the story.
  if (event.kind === 'sent' && event.signal === 'SIGCHLD' && !event.process.pending.has('SIGCHLD')) return [];
  switch (event.kind) {
    case 'sent':
      return [`${event.process} is sent ${event.signal}`];
    case 'handled':
      return [`${event.process} runs its ${event.signal} handler`];
    case 'effect':
      return [`${event.effect} in ${event.process}`];
    case 'cancelled':
      return [`the I/O of ${event.process} is cancelled`];
    case 'returned':
      return event.process.index === 0 ? [] : [`the call returns ${formatResult(event.result)}`];
  }
}

export class Narrator {
  naming = Naming.start;
  private readonly actions: Action[] = [];
  private readonly steps: StoryStep[] = [];
  private snapshot: Snapshot | null;
  /** By thread: what `returns` would give now. */
  private readonly unreported = new Map<string, string>();
  private readonly logs = new Map<string, Set<string>>();
  private lastCall: { step: Step; action: Call } | null = null;

  /** A story costs a snapshot a step, which a trace alone does not need. */
  constructor(
    private readonly machine: Machine,
    private readonly mode: Exclude<Mode, 'unsettled'>,
    tellsStory = true,
  ) {
    machine.store.load(machine.initial);
    machine.findings.forget();
    machine.nameOfSlot = (index) => this.naming.nameOf(`P${index}`);
    this.snapshot = tellsStory ? snapshotOf(machine.store, machine.variant.state) : null;
  }

  /** Without answers, the step's choices come from wherever the store takes them. */
  play(step: Step, answers: readonly number[] = []): void {
    const { machine } = this;
    if (step.action.kind === 'call') this.closeLine();
    this.naming = this.naming.after(step);
    const action = this.naming.spell(step.action);
    if (action.kind === 'call') this.reportReturn(action.actor);
    if (action.kind === 'call' || this.mode === 'stepwise') this.actions.push(action);
    machine.enter();
    machine.store.choices.replay(answers);
    machine.take(step);
    machine.store.commit();
    machine.store.choices.reset();

    if (action.kind === 'call') {
      const result = formatResult(machine.result);
      if (result !== noResult && !isHalted(step)) action.result = result;
      if (result === 'blocks') this.unreported.set(action.actor, result);
      if (observationsAfter(action).includes('signals')) this.log('signals', step.process);
      if (forks(action) && !step.process.caught.isEmpty) this.log('signals', step.targets[0]);
      this.lastCall = { step, action };
    }
    for (const event of machine.world.events) this.note(event);
    if (this.snapshot === null) return;
    const snapshot = snapshotOf(machine.store, machine.variant.state);
    const changes = [
      ...machine.world.events.flatMap(describeEvent),
      ...changesBetween(this.snapshot, snapshot),
    ];
    this.steps.push({ line: formatAction(action), changes });
    this.snapshot = snapshot;
  }

  story(): Story {
    return { steps: [...this.steps], tree: treeOf(this.snapshot!) };
  }

  /** Adds what can be seen now of each process, and of the calls that blocked. */
  observe(): void {
    this.closeLine();
    const { world } = this.machine;
    for (const thread of [...this.unreported.keys()]) {
      const slot = this.naming.slotOf(processOf(thread));
      if (slot !== undefined && world.processes[Number(slot.slice(1))].life === 'running')
        this.reportReturn(thread);
    }
    for (const process of world.processes.slice(1)) {
      if (String(process) === slotName.process(process)) continue;
      this.see('state', String(process), visibleLife(process));
    }
    for (const [key, log] of this.logs) {
      const [name, process] = key.split(' ');
      this.see(name as ObservationName, process, formatSet(log));
      log.clear();
    }
    for (const { index, resource } of world.init.regions) {
      const lockers = world.processes.filter(({ regions }) => regions[index].locked);
      if (this.actions.some((action) => observationsAfter(action).includes('lockers')))
        this.see('lockers', String(resource), formatSet(lockers.map(String)));
    }
  }

  trace(): Trace {
    this.closeLine();
    return traceOf(this.mode, this.actions);
  }

  /** In a settled trace, a call that has led to its caller's stop or death has no result. */
  private closeLine(): void {
    if (this.mode === 'settled' && this.lastCall !== null && isHalted(this.lastCall.step))
      delete this.lastCall.action.result;
    this.lastCall = null;
  }

  private see(name: ObservationName, subject: string, result: string): void {
    this.actions.push({ kind: 'observation', name, args: [subject], result });
  }

  private reportReturn(thread: string): void {
    const result = this.unreported.get(thread);
    const slot = this.naming.slotOf(thread)?.match(/\d+/g)?.map(Number);
    if (
      result === undefined ||
      slot === undefined ||
      !this.machine.world.processes[slot[0]].threads[slot[1] ?? 0].exists
    )
      return;
    const line: Observation = { kind: 'observation', name: 'returns', actor: thread, args: [], result };
    this.actions.push(line);
    if (result !== 'blocks') this.unreported.delete(thread);
  }

  private log(name: 'signals' | 'effects', process: object): Set<string> {
    const key = `${name} ${process}`;
    if (!this.logs.has(key)) this.logs.set(key, new Set());
    return this.logs.get(key)!;
  }

  private note(event: Event): void {
    if (event.kind === 'handled') this.log('signals', event.process).add(event.signal);
    if (event.kind === 'effect') this.log('effects', event.process).add(event.effect);
    if (event.kind !== 'returned' || event.process.index === 0) return;
    this.unreported.set(this.naming.nameOf(slotName.thread(event.thread)), formatResult(event.result));
  }
}
