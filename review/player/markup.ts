/** HTML that is safe by construction: whatever is put into a template is escaped, unless it is markup itself. */
export class Markup {
  constructor(readonly text: string) {}
}

export type Content = Markup | string | number | false | null | undefined | readonly Content[];

function render(content: Content): string {
  if (content instanceof Markup) return content.text;
  if (Array.isArray(content)) return content.map(render).join('');
  if (content === false || content === null || content === undefined) return '';
  return String(content).replace(/[&<>"']/g, (special) => `&#${special.charCodeAt(0)};`);
}

export function markup(parts: TemplateStringsArray, ...contents: Content[]): Markup {
  return new Markup(parts.map((part, at) => part + render(contents[at])).join(''));
}

export function joined(items: readonly Content[], separator = ', '): Content[] {
  return items.flatMap((item, at) => (at === 0 ? [item] : [separator, item]));
}

const signs = { good: '✓', bad: '✗', unsure: '?', neutral: '–' };

/** A verdict has a sign and a word as well as a colour. */
export function badge(tone: keyof typeof signs, text: string): Markup {
  return markup`<span class="badge ${tone}"><span aria-hidden="true">${signs[tone]}</span> <span>${text}</span></span>`;
}
