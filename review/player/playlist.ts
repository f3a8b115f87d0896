/** What the page hands to its script. */
import { findFault } from '../../spec/faults';
import type { Recipe } from '../../model/loading/recipe';
import { findProfile } from '../../spec/profiles';
import { unknownName } from '../../spec/suggest';
import { Variant } from '../../spec/variant';
import { editions } from '../../spec/vocabulary';

/** A browser cannot load a model file. */
export type Setting = Omit<Recipe, 'model'>;

export interface Playable {
  /** The page plays it at `#play/ID`. */
  id: string;
  /** Its heading in the player's menu. Without one, it is reached only by its link. */
  group?: string;
  title: string;
  trace: string;
  /** The variants that it can be played under. */
  views: { label: string; setting: Setting; answer?: string }[];
  /** The question to which each view gives an answer. */
  question?: string;
  /** The anchor of the item that it belongs to. */
  home?: string;
}

export interface PageData {
  setting: Setting;
  playlist: Playable[];
}

export function variantOf({ profile = 'posix', fault, ...settings }: Setting): Variant {
  const seeded = fault === undefined ? [] : [findFault(fault)];
  const edition = settings.edition ?? seeded[0]?.edition;
  if (edition !== undefined && !editions.includes(edition)) throw unknownName('edition', edition, editions);
  return new Variant([findProfile(profile), ...seeded], { ...settings, edition });
}
