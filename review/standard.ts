/** Where a section of the standard is published. Sections are named as in the 2017 edition. */
import type { Edition } from '../spec/vocabulary';

export interface SectionLink {
  /** With the number that it has in the edition. */
  section: string;
  url: string;
}

/** `chapter` is the number in the anchors of XSH chapter 2. */
const publications: Record<Edition, { root: string; chapter: string }> = {
  2017: { root: 'https://pubs.opengroup.org/onlinepubs/9699919799', chapter: '15' },
  2024: { root: 'https://pubs.opengroup.org/onlinepubs/9799919799', chapter: '16' },
};

/** The 2024 edition dropped an earlier section, so Status Information has another number there. */
const renumbered = (section: string, edition: Edition): string =>
  edition === '2024' ? section.replace('2.13 Status Information', '2.12 Status Information') : section;

export function linkToSection(name: string, edition: Edition): SectionLink {
  const { root, chapter } = publications[edition];
  const section = renumbered(name, edition);
  const [, volume, number, title] = /^(\w+) ?([\d.]*) ?([^,;]*)/.exec(section)!;
  const [first, ...rest] = number.split('.').map((part) => part.padStart(2, '0'));
  const at = (path: string): SectionLink => ({ section, url: `${root}/${path}` });
  if (volume === 'XSH' && number !== '')
    return at(`functions/V2_chap02.html#${['tag', chapter, ...rest].join('_')}`);
  if (volume === 'XSH') return at(title === '' ? 'idx/functions.html' : `functions/${title}.html`);
  // A definition has another number in each edition, so it is found by its words.
  const anchor =
    rest.length === 0 ? `:~:text=${encodeURIComponent(title)}` : ['tag', first, ...rest].join('_');
  return at(`basedefs/V1_chap${first}.html#${anchor}`);
}
