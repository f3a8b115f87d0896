/** Binds each call pattern of a scenario to every choice of processes, and lists those that are enabled in a state. */
import { processesOf, renameAction, resourceOf } from '../../traces/actions';
import { formatAction } from '../../traces/format';
import type { Call } from '../../traces/trace';
import { forks, newcomerOf, startsActor } from '../../traces/traits';
import { integer } from '../../spec/declare/fields';
import type { Process, Thread } from '../../spec/state';
import { calls } from '../../spec/vocabulary';
import { worldState, type World } from '../../spec/world';
import { assignments } from '../semantics/patterns';
import { bindCall } from '../semantics/calls';
import { FreeSlots } from '../semantics/free-slots';
import { canCall, slotName, type Slots, type Step, type Resources } from '../semantics/step';

/** A bit for each pipe that has been made. A trace may make a pipe of each name once, and use it only afterwards. */
export const madePipes = worldState({ bits: integer(0, 0x7fffffff) });

const isGroup = ({ name, args }: Call, at: number): boolean =>
  calls[name].parameters[at] === 'group' || args[at].startsWith('group:');

/** A bound call. It is enabled if these processes and groups exist, as bit masks of slots, and `more` holds. */
interface Candidate {
  readonly step: Step;
  readonly processes: number;
  readonly groups: number;
  readonly more: (() => boolean) | null;
}

interface Actor {
  readonly thread: Thread;
  readonly candidates: readonly Candidate[];
}

export class Alphabet {
  private actors: readonly Actor[] | undefined;
  /** The actors for each pattern alone. Random runs never use most patterns, so each is bound when it is first needed. */
  private readonly byPattern: (readonly Actor[] | undefined)[] = [];
  private readonly byText = new Map<string, readonly Actor[]>();
  private readonly threads: readonly Thread[];
  /** Groups are read only for a pattern that names one: the fewer fields a guard reads, the more the step cache hits. */
  private readonly namesGroup: readonly boolean[];
  private readonly freeSlots: FreeSlots;
  private freeSlot: Process | null | undefined;

  constructor(
    private readonly world: World,
    private readonly patterns: readonly Call[],
    private readonly resources: Resources,
  ) {
    this.freeSlots = new FreeSlots(world);
    this.namesGroup = patterns.map((call) => call.args.some((_, at) => isGroup(call, at)));
    this.threads = world.processes.slice(1).flatMap((process) => process.threads);
  }

  /** Writes the enabled calls into the array, and gives their number. */
  enabled(into: Step[]): number {
    this.actors ??= this.threads.map((thread, at) => ({
      thread,
      candidates: this.patterns.flatMap((_, pattern) => this.actorsOf(pattern)[at].candidates),
    }));
    return this.enabledAmong(this.actors, into, true);
  }

  enabledOf(pattern: number, into: Step[]): number {
    return this.enabledAmong(this.actorsOf(pattern), into, this.namesGroup[pattern]);
  }

  /**
   * The step of one call, which is written with the names of slots and need not fit a pattern. Undefined if it is
   * not worth making now. A new process or thread gets the first free slot, whatever the call names.
   */
  stepOf(wanted: Call): Step | undefined {
    const thread = slotsOf(this.world, this.resources).thread(wanted.actor);
    let call = wanted;
    if (startsActor(call)) {
      const slot = forks(call)
        ? this.freeSlots.first()
        : thread.owner.threads.find(({ index, exists }) => index > 0 && !exists);
      if (!slot) return undefined;
      call = { ...call, args: [`${forks(call) ? 'P' : 't'}${slot.index}`] };
    }
    const text = formatAction(call);
    if (!this.byText.has(text)) this.byText.set(text, [{ thread, candidates: [this.candidate(call)] }]);
    const steps: Step[] = [];
    this.enabledAmong(this.byText.get(text)!, steps, true);
    return steps[0];
  }

  private actorsOf(pattern: number): readonly Actor[] {
    return (this.byPattern[pattern] ??= this.threads.map((thread) => ({
      thread,
      candidates: this.instances(this.patterns[pattern], thread).map((call) => this.candidate(call)),
    })));
  }

  private enabledAmong(actors: readonly Actor[], into: Step[], needsGroups: boolean): number {
    let processes = 0;
    let groups = 0;
    for (const process of this.world.processes) {
      if (process.life === 'gone') continue;
      processes |= 1 << process.index;
      if (needsGroups) groups |= 1 << (process.group?.index ?? 0);
    }
    this.freeSlot = undefined;
    let count = 0;
    for (const { thread, candidates } of actors) {
      if (!canCall(thread)) continue;
      for (const candidate of candidates) {
        if ((candidate.processes & ~processes) !== 0 || (candidate.groups & ~groups) !== 0) continue;
        if (candidate.more === null || candidate.more()) into[count++] = candidate.step;
      }
    }
    return count;
  }

  private instances(pattern: Call, actor: Thread): Call[] {
    if (calls[pattern.name].firstThreadOnly && actor.index > 0) return [];
    const [, ...others] = processesOf(pattern);
    const started = newcomerOf(pattern)?.kind === 'thread' ? actor.owner.threads.slice(1) : [actor];
    return assignments(others, this.world.processes.slice(1)).flatMap((chosen) =>
      started.map((thread) =>
        renameAction(pattern, {
          process: (name) => slotName.process(chosen.get(name) ?? actor.owner),
          thread: (name) => slotName.thread(name.includes('.') ? thread : actor),
        }),
      ),
    );
  }

  private candidate(call: Call): Candidate {
    let step = bindCall(this.world, call, slotsOf(this.world, this.resources));
    let processes = 0;
    let groups = 0;
    step.targets.forEach((target, at) => {
      if (!isGroup(call, at)) processes |= forks(call) ? 0 : 1 << target.index;
      // A process can be made the leader of a group that does not exist yet.
      else if (at === 0 || target !== step.targets[0]) groups |= 1 << target.index;
    });
    const resource = resourceOf(call);
    const pipe = resource?.kind === 'pipes' ? 1 << this.resources.get('pipes')!.get(resource.name)! : 0;
    if (newcomerOf(call)?.kind === 'pipe') {
      const { run } = step;
      step = { ...step, run: () => ((madePipes(this.world).bits |= pipe), run()) };
    }

    return { step, processes, groups, more: this.furtherTest(step, pipe) };
  }

  private furtherTest({ action, process, targets }: Step, pipe: number): Candidate['more'] {
    const kind = newcomerOf(action)?.kind;
    if (kind === 'process') {
      return () =>
        targets[0] ===
        (this.freeSlot === undefined ? (this.freeSlot = this.freeSlots.first()) : this.freeSlot);
    }
    if (kind === 'thread') {
      const index = Number(action.args[0].slice(1));
      return () => process.threads.findIndex((thread) => thread.index > 0 && !thread.exists) === index;
    }
    return pipe === 0 ? null : () => ((madePipes(this.world).bits & pipe) === 0) === (kind === 'pipe');
  }
}

/** Resolves the names that `slotName` gives. */
export function slotsOf(world: World, resources: Resources): Slots {
  const process = (name: string): Process => world.processes[parseInt(name.slice(1), 10)];
  return {
    process,
    thread: (name) => process(name).threads[Number(name.split('.t')[1] ?? 0)],
    resource: (kind, name) => resources.get(kind)!.get(name)!,
  };
}
