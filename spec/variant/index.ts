/** Lays profiles, faults and models over the specification. */
import type { Clause } from '../clauses';
import type { AnyExtension } from '../declare/fields';
import { InputError } from '../errors';
import type { Change, Deviation, Layer } from '../layer';
import { acceptedPointIds, openPoints, pointIds, type PointId } from '../open-points';
import { standardRules, type Rules } from './rules';
import { asDeviations, settledOptions } from './settled-points';
import { unknownName } from '../suggest';
import { Teardown } from './teardown';
import type { Edition, OptionGroup } from '../words';

export interface Settings {
  readonly edition?: Edition;
  /** Option groups that are switched off. */
  readonly without?: readonly OptionGroup[];
  /** Options by the ID or number of their open point. They override what the layers fix. */
  readonly readings?: Readonly<Record<string, string>>;
}

export function findPoint(id: string): PointId {
  const found = acceptedPointIds.find((point) => point === id || String(openPoints[point].number) === id);
  if (found === undefined) throw unknownName('open point', id, pointIds);
  return found;
}

/** The specification with layers applied in order: the one thing that is searched, judged and compared. */
export class Variant {
  readonly name: string;
  readonly edition: Edition;
  readonly rules: Rules;
  readonly options: Readonly<Record<PointId, readonly string[]>>;
  readonly teardown: Teardown;
  readonly state: readonly AnyExtension[];
  readonly deviations: readonly Deviation[];
  readonly unsupported: readonly string[];

  readonly layers: readonly Layer[];
  readonly settings: Settings;

  constructor(given: readonly Layer[], settings: Settings = {}) {
    const { layers, readings } = asDeviations(given, settings.readings);
    this.layers = layers;
    this.settings = readings === settings.readings ? settings : { ...settings, readings };
    const changes: Change[] = layers.flatMap((layer) => [layer, ...(layer.deviations ?? [])]);
    this.name = layers.map((layer) => layer.name).join(' + ');
    this.edition = settings.edition ?? '2017';
    this.rules = changes.reduce(replaceRules, standardRules);
    this.state = [...new Set(changes.flatMap((change) => change.state ?? []))];
    this.deviations = layers.flatMap((layer) => layer.deviations ?? []);
    this.options = fixOptions([
      settledOptions(this.deviations),
      impliedOptions(this.rules),
      ...changes.map((change) => change.fix),
      readings,
    ]);
    this.unsupported = [...new Set(layers.flatMap((layer) => layer.unsupported ?? []))];
    this.teardown = new Teardown(changes.findLast((change) => change.teardown)?.teardown ?? [], {
      cleanupFirst: !this.options['status-order'].includes('any-order'),
      statusBeforeSigchld: !this.options['sigchld-order'].includes('any-order'),
    });
  }

  /** Whether a user wrote some of it. Such code may treat processes differently by their slots. */
  get hasUserModel(): boolean {
    return this.layers.some(({ kind }) => kind === 'model');
  }

  /** Whether it is a built-in profile, with no fault or model laid over it. */
  get isProfile(): boolean {
    return this.layers.every(({ kind }) => kind === 'profile');
  }

  has(option: OptionGroup): boolean {
    return !this.settings.without?.includes(option);
  }

  /** Whether a clause, a call or an open point belongs to this edition and these option groups. */
  includes({ option, edition }: Pick<Clause, 'option' | 'edition'>): boolean {
    return (option === undefined || this.has(option)) && (edition ?? this.edition) === this.edition;
  }

  withReadings(readings: Readonly<Record<string, string>>): Variant {
    return new Variant(this.layers, {
      ...this.settings,
      readings: { ...this.settings.readings, ...readings },
    });
  }

  /** The same, with only those of its deviations that pass the test. */
  withDeviations(keep: (deviation: Deviation) => boolean): Variant {
    const layers = this.layers.map((layer) => ({ ...layer, deviations: layer.deviations?.filter(keep) }));
    return new Variant(layers, this.settings);
  }
}

function replaceRules(inherited: Rules, { rules }: Change): Rules {
  if (rules === undefined) return inherited;
  const replaced = typeof rules === 'function' ? rules(inherited) : rules;
  for (const [name, rule] of Object.entries(replaced)) {
    if (!Object.hasOwn(standardRules, name)) throw unknownName('rule', name, Object.keys(standardRules));
    if (typeof rule !== 'function') throw new InputError(`the rule "${name}" must be a function`);
  }
  // Always built the same way, so that every set of rules has one shape for the compiler.
  return Object.assign({ ...standardRules }, inherited, replaced);
}

/** A rule that has a limit written into it keeps no record of that, so the others must assume the usual one. */
function impliedOptions(rules: Rules): Change['fix'] {
  const limited = ['semop', 'setval', 'applySemadj'] as const;
  return limited.some((name) => rules[name] !== standardRules[name]) ? { 'semaphore-limits': 'usual' } : {};
}

function fixOptions(
  fixes: readonly (Readonly<Record<string, string>> | undefined)[],
): Record<PointId, string[]> {
  const open = (id: PointId): string[] => {
    const { intended, options } = openPoints[id];
    return intended === undefined ? Object.keys(options) : [intended];
  };
  const options = Object.fromEntries(acceptedPointIds.map((id) => [id, open(id)])) as Record<
    PointId,
    string[]
  >;
  for (const [name, option] of fixes.flatMap((fix) => Object.entries(fix ?? {}))) {
    const id = findPoint(name);
    const known = Object.keys(openPoints[id].options);
    if (!known.includes(option)) throw unknownName(`reading of ${id}`, String(option), known);
    options[id] = [known[known.indexOf(option)]];
  }
  return options;
}
