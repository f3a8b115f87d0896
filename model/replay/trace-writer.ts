/** Takes a path of a search again, with names for its processes, and writes it down as a trace. */
import { processOf } from '../../traces/actions';
import { traceOf } from '../../traces/edits';
import { formatResult, formatSet, noResult } from '../../traces/results';
import type { Action, Call, Mode, Trace } from '../../traces/trace';
import { forks, observationsAfter } from '../../traces/traits';
import type { ObservationName } from '../../spec/vocabulary';
import type { Event } from '../../spec/world';
import { visibleLife } from '../oracle/observations';
import { isHalted, slotName, type Step } from '../semantics/step';
import type { Machine } from '../transition-system/machine';
import { Naming } from './naming';
import { Narrator } from './narrate';

export class TraceWriter {
  /** It is told of every step that is played. */
  readonly narrator: Narrator;
  private naming = Naming.start;
  private readonly actions: Action[] = [];
  /** For each thread whose call has blocked, what `returns` would give now. */
  private readonly unreported = new Map<string, string>();
  /** What `signals` and `effects` would give now, by the name of the observation and of its process. */
  private readonly logs = new Map<string, Set<string>>();
  private lastCall: { step: Step; action: Call } | null = null;

  constructor(
    private readonly machine: Machine,
    private readonly mode: Exclude<Mode, 'unsettled'>,
  ) {
    machine.restart({ nameOfSlot: (index) => this.naming.nameOf(`P${index}`) });
    this.narrator = new Narrator(machine.world);
  }

  /** `answers` picks the outcome of the step. Without them it is the first. */
  play(step: Step, answers: readonly number[] = []): void {
    if (step.action.kind === 'call') this.closeLine();
    this.naming = this.naming.after(step);
    this.narrator.tell(step, () => this.take(step, answers));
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
      const hasBeenUsed = String(process) !== slotName.process(process);
      if (hasBeenUsed) this.see('state', String(process), visibleLife(process));
    }
    for (const [key, log] of this.logs) {
      const [name, process] = key.split(' ');
      this.see(name as ObservationName, process, formatSet(log));
      log.clear();
    }
    if (!this.actions.some((action) => observationsAfter(action).includes('lockers'))) return;
    for (const { index, resource } of world.init.regions) {
      const lockers = world.processes.filter(({ regions }) => regions[index].locked);
      this.see('lockers', String(resource), formatSet(lockers.map(String)));
    }
  }

  trace(): Trace {
    this.closeLine();
    return traceOf(this.mode, this.actions);
  }

  private take(step: Step, answers: readonly number[]): Action {
    const { machine } = this;
    const action = this.naming.spell(step.action);
    if (action.kind === 'call') this.reportReturn(action.actor);
    if (action.kind === 'call' || this.mode === 'stepwise') this.actions.push(action);
    machine.takeOnce(step, answers);
    if (action.kind === 'call') {
      const result = formatResult(machine.result);
      if (result !== noResult && !isHalted(step)) action.result = result;
      if (result === 'blocks') this.unreported.set(action.actor, result);
      if (observationsAfter(action).includes('signals')) this.log('signals', step.process);
      if (forks(action) && !step.process.caught.isEmpty) this.log('signals', step.targets[0]);
      this.lastCall = { step, action };
    }
    for (const event of machine.world.events) this.note(event);
    return action;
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
    if (result === undefined || slot === undefined) return;
    const [process, own = 0] = slot;
    if (!this.machine.world.processes[process].threads[own].exists) return;
    this.actions.push({ kind: 'observation', name: 'returns', actor: thread, args: [], result });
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
