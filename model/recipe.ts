import type { Layer } from '../spec/model';
import { findProfile } from '../spec/profiles';
import { Variant } from '../spec/variant';
import type { Settings } from '../spec/variant';

/** A variant as plain data, from which another thread, or a replay command, can build it again. */
export interface Recipe extends Settings {
  /** The default is `posix`, or what the model extends. */
  readonly profile?: string;
  /** The path of a model file. */
  readonly model?: string;
  readonly fault?: string;
}

export function buildVariant({ profile = 'posix', edition, without, readings }: Recipe = {}): Variant {
  const layers: Layer[] = [findProfile(profile)];
  return new Variant(layers, { edition, without, readings });
}
