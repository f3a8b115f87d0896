/** What the player or the explorer shows, as the part of a URL after `#`. */
import type { Edition, OptionGroup } from '../../spec/vocabulary';
import type { Setting } from './playlist';

export interface Address {
  /** `explorer`, `play`, `play/ID`, or the ID of an element. */
  readonly place: string;
  readonly trace?: string;
  readonly setting?: Setting;
  /** The label of the view that a listed trace is played under. */
  readonly under?: string;
  /** The player's step, or which of the explorer's possible states is drawn. */
  readonly step?: number;
}

export function formatAddress({ place, trace, setting = {}, under, step }: Address): string {
  const { profile, fault, edition, without = [], readings = {} } = setting;
  const pairs = [
    ...Object.entries({ trace, profile, fault, edition, under }),
    ...without.map((group) => ['without', group]),
    ...Object.entries(readings).map((reading) => ['reading', reading.join('=')]),
    ['step', step ? String(step) : undefined],
  ].filter((pair): pair is [string, string] => pair[1] !== undefined);
  return `#${place}${pairs.length > 0 ? `?${new URLSearchParams(pairs)}` : ''}`;
}

/** The values are checked where they are used, as if they had been typed. */
export function parseAddress(hash: string): Address {
  const [, place, search] = /^#?([^?]*)(.*)$/s.exec(hash)!;
  const query = new URLSearchParams(search);
  const one = (name: string): string | undefined => query.get(name) ?? undefined;
  const setting = {
    profile: one('profile'),
    fault: one('fault'),
    edition: one('edition') as Edition | undefined,
    without: query.getAll('without') as OptionGroup[],
    readings: Object.fromEntries(query.getAll('reading').map((reading) => reading.split('='))),
  };
  return {
    place,
    trace: one('trace'),
    setting,
    under: one('under'),
    step: Math.max(Math.trunc(Number(one('step'))) || 0, 0),
  };
}
