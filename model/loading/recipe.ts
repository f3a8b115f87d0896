/** Builds the variant that flags or options name. */
import { standardProperties } from '../../properties';
import { InputError } from '../../spec/errors';
import type { Layer } from '../../spec/layer';
import { findProfile } from '../../spec/profiles';
import { unknownName } from '../../spec/suggest';
import { Variant, type Settings } from '../../spec/variant';
import { editions, optionGroups } from '../../spec/vocabulary';
import { findFault } from '../../spec/faults';
import { guard } from './guard';
import { loadModelFile } from './load';
import { validateModel } from './validate';
import { propertiesOf, scenariosOf, type Model } from '../semantics/model';

/** Says which variant is meant. As plain data it lets another thread, or a replay command, build the same. */
export interface Recipe extends Settings {
  /** The default is what the model extends, or `posix`. */
  readonly profile?: string;
  /** A model, or the path of a model file. */
  readonly model?: string | Model;
  readonly fault?: string;
}

function layersOf(model: Model, profile: string | undefined): Layer[] {
  const base = model.extends ?? profile ?? 'posix';
  if (typeof base === 'string' && profile !== undefined && profile !== base) {
    throw new InputError(`it extends "${base}", so it cannot be used with the profile "${profile}"`);
  }
  return [...(typeof base === 'string' ? [findProfile(base)] : layersOf(base, profile)), guard(model)];
}

function checkNames(variant: Variant): Variant {
  const properties = propertiesOf(variant).map(({ id }) => id);
  const lists = {
    property: properties,
    scenario: ['random', ...scenariosOf(variant).map(({ id }) => id)],
    deviation: variant.deviations.map(({ id }) => id),
  };
  for (const [what, ids] of Object.entries(lists)) {
    const twice = ids.find((id, at) => ids.indexOf(id) < at);
    if (twice !== undefined) throw new InputError(`there is a ${what} "${twice}" already`);
  }
  const standard = standardProperties.map(({ id }) => id);
  const everyProperty = editions.flatMap((edition) =>
    propertiesOf(new Variant(variant.layers, { edition })).map(({ id }) => id),
  );
  for (const { id, breaks } of variant.deviations) {
    const unknown = breaks.find((name) => ![...everyProperty, ...standard].includes(name));
    if (unknown !== undefined) throw unknownName(`property in the deviation "${id}"`, unknown, properties);
  }
  return variant;
}

export function buildVariant({ profile, model, fault, edition, without, readings }: Recipe = {}): Variant {
  const seeded = fault === undefined ? [] : [findFault(fault)];
  if (edition !== undefined && !editions.includes(edition))
    throw unknownName('edition', String(edition), editions);
  for (const group of without ?? [])
    if (!optionGroups.includes(group)) throw unknownName('option group', group, optionGroups);
  const settings = { edition: edition ?? seeded[0]?.edition, without, readings };
  const plain = new Variant([findProfile(profile ?? 'posix'), ...seeded], settings);
  if (model === undefined) return plain;

  const loaded = typeof model === 'string' ? loadModelFile(model) : validateModel(model);
  try {
    if (loaded.semantics !== undefined && fault !== undefined)
      throw new InputError('a fault changes the rules, which a kernel from defineKernel does not use');
    return checkNames(new Variant([...layersOf(loaded, profile), ...seeded], settings));
  } catch (error) {
    if (error instanceof InputError)
      error.message = `${typeof model === 'string' ? model : `model "${model.name}"`}: ${error.message}`;
    throw error;
  }
}

/** A word as a POSIX shell must be given it. */
export function shellWord(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}

/** The flags that select this variant on the command line. */
export function flagsOf({ profile, model, fault, edition, without = [], readings = {} }: Recipe): string[] {
  const flag = (name: string, value: unknown): string[] =>
    typeof value === 'string' ? [`--${name}`, shellWord(value)] : [];
  return [
    ...flag('profile', profile),
    ...flag('model', model),
    ...flag('fault', fault),
    ...flag('edition', edition),
    ...without.flatMap((group) => flag('without', group)),
    ...Object.entries(readings).flatMap(([point, option]) => flag('reading', `${point}=${option}`)),
  ];
}
