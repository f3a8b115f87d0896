/** The filter over the open points, and the edition that their links lead to. */
import type { Edition } from '../../spec/vocabulary';
import { counted } from '../phrases';
import { linkToSection } from '../standard';
import { element, select } from './elements';

const all = <T extends HTMLElement>(selector: string): T[] =>
  Array.from(document.querySelectorAll<T>(selector));

function filter(): void {
  const words = element<HTMLInputElement>('points-filter').value.toLowerCase().split(/\s+/).filter(Boolean);
  const trait = select('points-trait').value;
  const points = all('.point');
  for (const point of points) {
    const text = point.textContent.toLowerCase();
    const hasTrait = trait === '' || point.dataset.traits!.split(' ').includes(trait);
    point.hidden = !hasTrait || !words.every((word) => text.includes(word));
  }
  const narrowed = words.length > 0 || trait !== '';
  element<HTMLDetailsElement>('latitude-list').open = narrowed;
  const shown = points.filter(({ hidden }) => !hidden).length;
  element('points-count').textContent = narrowed ? `${shown} of ${counted(points.length, 'point')}` : '';
}

export function clearFilter(): void {
  element<HTMLInputElement>('points-filter').value = select('points-trait').value = '';
  filter();
}

export function startPoints(): void {
  for (const id of ['points-filter', 'points-trait']) element(id).addEventListener('input', filter);
  select('points-edition').addEventListener('change', () => {
    for (const link of all<HTMLAnchorElement>('a[data-section]')) {
      const { section, url } = linkToSection(
        link.dataset.section!,
        select('points-edition').value as Edition,
      );
      Object.assign(link, { href: url, textContent: section });
    }
  });
}
