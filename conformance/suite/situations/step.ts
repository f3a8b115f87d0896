/** One line of a script, with the moments before and after it: whom it is aimed at, and how they are related. */
import { processOf } from '../../../traces/actions';
import { reportIn } from '../../../traces/results';
import type { Call } from '../../../traces/trace';
import { isEnding, sends } from '../../../traces/traits';
import type { Process } from '../../../spec/state';
import { calls } from '../../../spec/vocabulary';
import type { World } from '../../../spec/world';
import { fact, rephrasing, weights, type Fact } from './fact';
import type { Moment } from './moment';

const { main, further, slight } = weights;

export type Relation = 'itself' | 'child' | 'parent' | 'subreaper' | 'sibling' | 'stranger';

/** Of a parent or an adopter, a termination depends on its state, and above all on what it does with SIGCHLD. */
const asRelative = ({ topic, weight }: Fact): number =>
  topic === 'SIGCHLD' ? 2 * weight : ['waits', 'life', 'threads'].includes(topic) ? weight : 0;
const ofParent = rephrasing('its parent …', asRelative);
const ofSubreaper = rephrasing('its subreaper …', (each) => asRelative(each) / 3);

export class ScriptStep {
  readonly before: Moment;
  /** If the line is a race, this is the call that ends a process. */
  readonly call: Call;
  /** For each outcome, a result for each call of the line. */
  readonly allowed: readonly (readonly string[])[];
  readonly result: string | undefined;

  constructor(readonly after: Moment) {
    this.before = after.earlier!;
    this.call = after.calls.find(isEnding) ?? after.calls[0];
    this.allowed = after.run.since(this.before.run)[0].allowed;
    this.result = this.allowed.length === 1 ? this.allowed[0][after.calls.indexOf(this.call)] : undefined;
  }

  get caller(): string {
    return processOf(this.call.actor);
  }

  /** The process that the call reports on, or names. */
  get target(): string | undefined {
    const { call, result, before } = this;
    const names = ['process', 'group', 'who'].includes(calls[call.name].parameters[0]);
    const name =
      (result && reportIn(call, result)?.child) ?? (names ? call.args[0].replace('group:', '') : '');
    return before.run.processes.includes(name) ? name : undefined;
  }

  /** Looks at the world before the line. */
  read<T>(work: (process: (name: string) => Process, world: World) => T): T {
    const { names, world } = this.before.run.observed;
    return this.before.run.inEachState(() => work((name) => names.process(name), world))[0];
  }

  ends(name: string): boolean {
    return this.before.summary(name).isAlive === true && this.after.summary(name).isAlive === false;
  }

  /** Whether the call itself is aimed at the process. */
  hits(name: string): boolean {
    const { call } = this;
    if (!sends(call)) return name === this.caller;
    if (calls[call.name].parameters[0] !== 'group') return name === call.args[0];
    return this.read((process) => process(name).group === process(call.args[0]));
  }

  /** What the second process is to the first. */
  relation(first: string, second: string): Relation {
    return this.read((process, { init }) => {
      const [one, other] = [process(first), process(second)];
      if (one === other) return 'itself';
      if (other.parent === one) return 'child';
      if (one.parent === other) return 'parent';
      let adopter = one.parent;
      while (adopter !== null && !adopter.subreaper) adopter = adopter.parent;
      if (adopter === other) return 'subreaper';
      return other.parent === one.parent && other.parent !== init ? 'sibling' : 'stranger';
    });
  }

  relationFacts(one: string, other: string): Fact[] {
    const share = (field: 'group' | 'session'): boolean =>
      this.read((process) => process(one)[field] === process(other)[field]);
    const place = share('group') ? 'the same group' : share('session') ? 'another group' : 'another session';
    return [
      fact(`is the ${this.relation(one, other)}`, main / 2, 'life'),
      fact(`is in ${place}`, further, 'groups'),
    ];
  }

  /** The facts about its parent, and about the subreaper that would adopt its children. */
  relativesOf(name: string): Fact[] {
    const { before } = this;
    const { parent } = before.summary(name);
    const others = before.run.processes;
    const hasChild = others.some((other) => before.summary(other).parent === name);
    const subreaper = others.find((other) => hasChild && this.relation(name, other) === 'subreaper');
    return [
      ...(others.includes(parent!)
        ? [...ofParent(before.facts(parent!)), ...this.contrast(name, parent!)]
        : []),
      ...(subreaper === undefined ? [] : ofSubreaper(before.facts(subreaper))),
    ];
  }

  /** A child inherits what its parent does with SIGCHLD. Only if they differ does it show that a kernel reads the wrong one's. */
  private contrast(child: string, parent: string): Fact[] {
    const [own, theirs] = [child, parent].map((name) =>
      this.before.summary(name).present.filter(({ topic }) => topic === 'SIGCHLD'),
    );
    if (own.length > 0 === theirs.length > 0) return [];
    return [
      fact(`${own.length > 0 ? 'alone' : 'its parent alone'} has an attitude to SIGCHLD`, main, 'life'),
    ];
  }

  causeOf(name: string): Fact[] {
    const { call } = this;
    if (!this.hits(name)) return [fact('is hung up by the end of another', main)];
    if (!isEnding(call)) return [fact('dies of a signal that was held back', main)];
    if (sends(call)) {
      const how = `gets the signal by ${call.name} from the ${this.relation(name, this.caller)}`;
      return [fact(`dies by ${call.args[1]}`, main), fact(how, slight)];
    }
    const byWhom = call.actor === name ? [] : [fact('is ended by a later thread', main / 2)];
    return [fact(`ends by ${call.name}`, main), ...byWhom, ...this.dispositionsOverridden(name)];
  }

  /** `abort` and a fault end the process even if it catches, blocks or ignores their signal. */
  private dispositionsOverridden(name: string): Fact[] {
    const { names } = this.after.run.observed;
    const [signal] = this.after.run.inEachState(() => names.process(name).status.signal);
    const about = this.before.summary(name).present.filter(({ topic }) => topic === signal);
    return about.map(({ text }) => fact(`${text}, and dies by it all the same`, main));
  }
}
