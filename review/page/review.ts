/** What one page is made from. */
import type { Trace } from '../../traces/trace';
import type { CheckReport } from '../../model/check/report';
import type { Recipe } from '../../model/loading/recipe';
import type { Variant } from '../../spec/variant';
import type { Findings } from '../findings';
import { markup, type Content, type Markup } from '../player/markup';
import type { Playable, Setting } from '../player/playlist';
import type { PointReport } from '../point-report';
import type { MeasuredSystem } from '../systems';

export interface Review extends Pick<Findings, 'orders' | 'pairs'> {
  readonly recipe: Recipe;
  readonly variant: Variant;
  readonly check: CheckReport;
  readonly reports: readonly PointReport[];
  readonly systems: readonly MeasuredSystem[];
  /** The traces that the user has given, to be played in the page. */
  readonly traces: readonly { file: string; trace: Trace }[];
}

/** Gathers the traces that the sections link to. */
export class Playlist {
  readonly items: Playable[] = [];

  link(playable: Playable, label: Content = '▶ Play'): Markup {
    // IDs come partly from users' files, and must fit in an address.
    const stem = playable.id.replace(/[^\w./=-]/g, '_');
    let id = stem;
    for (let copy = 2; this.items.some((other) => other.id === id); copy++) id = `${stem}-${copy}`;
    this.items.push({ ...playable, id });
    return markup`<a class="play" href="#play/${id}" aria-label="Play ${playable.title}">${label}</a>`;
  }
}

/** The page's own variant, as far as a browser can build it. */
export function viewOf({ recipe, variant }: Review): { label: string; setting: Setting } {
  const { fault, without, readings } = recipe;
  const profile = variant.layers[0].name;
  const choices = Object.entries(readings ?? {}).map((reading) => reading.join('='));
  const label = [profile, fault, ...choices].filter(Boolean).join(' + ');
  return { label, setting: { profile, fault, edition: variant.edition, without, readings } };
}

export const linkTo = (kind: 'point' | 'clause' | 'property', id: string): Markup =>
  markup`<a href="#${kind}-${id}">${id}</a>`;

/** A trace with its lines numbered as verdicts cite them. */
export function listing(trace: string, style = ''): Markup {
  const lines = trace.trimEnd().replace(/ +-> /g, ' → ').split('\n');
  return markup`<ol class="listing ${style}">${lines.map((line) => markup`<li>${line}</li>`)}</ol>`;
}

/** On a narrow screen the style sheet stacks the cells of each row, unless `style` lays them out otherwise. */
export function table(label: string, headings: readonly Content[], rows: Content, style = 'stacks'): Markup {
  return markup`<table class="${style}" aria-label="${label}">
    <thead><tr>${headings.map((heading) => markup`<th scope="col">${heading}</th>`)}</tr></thead>
    <tbody>${rows}</tbody></table>`;
}

export const folded = (summary: Content, content: Content): Markup =>
  markup`<details><summary>${summary}</summary>${content}</details>`;
