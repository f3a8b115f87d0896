/** Escapes users' text for C strings, C comments and TAP. */

const controls = /[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}]/gu;

/** One line that can neither end a comment, nor start one, nor join the next line. */
export function commentText(text: string): string {
  return text
    .replace(controls, ' ')
    .replace(/\*(?=\/)|\/(?=\*)|\?(?=\?)/g, '$& ')
    .trimEnd()
    .replace(/\\$/, '\\.');
}

export function quoted(text: string): string {
  const bytes = [...Buffer.from(text)].map((byte) => {
    const character = String.fromCharCode(byte);
    if (character === '\n') return '\\n';
    if ('"\\?'.includes(character)) return `\\${character}`;
    return byte >= 0x20 && byte < 0x7f ? character : `\\${byte.toString(8).padStart(3, '0')}`;
  });
  return `"${bytes.join('')}"`;
}

/** In TAP, a test's name is one line, and an unescaped `#` starts a directive. */
export function tapText(text: string): string {
  return text.replace(controls, ' ').replace(/[\\#]/g, '\\$&');
}

export function indented(lines: readonly string[]): string[] {
  return lines.map((line) => line && `  ${line}`);
}

export function wrapped(text: string, width = 100): string[] {
  const lines: string[] = [];
  for (const word of text.split(' ')) {
    if (lines.length > 0 && lines.at(-1)!.length + word.length < width) lines.push(`${lines.pop()} ${word}`);
    else lines.push(word);
  }
  return lines;
}
