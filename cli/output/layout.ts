/** Plain text in columns and paragraphs. */

export const thousands = (number: number): string => String(number).replace(/\B(?=(\d{3})+$)/g, ',');

export const count = (number: number, noun: string, plural = `${noun}s`): string =>
  `${thousands(number)} ${number === 1 ? noun : plural}`;

export const seconds = (number: number): string => `${number.toFixed(1)} s`;

export function indent(lines: readonly string[], by = 2): string[] {
  return lines
    .flatMap((line) => line.trimEnd().split('\n'))
    .map((line) => (line === '' ? '' : ' '.repeat(by) + line));
}

/** Columns that hold only numbers, below their heading, are set flush right. */
export function table(rows: readonly (readonly string[])[]): string[] {
  // eslint-disable-next-line no-control-regex
  const widthOf = (cell: string): number => cell.replace(/\x1b\[\d+m/g, '').length;
  const columns = (rows[0] ?? []).map((_, at) => ({
    width: Math.max(...rows.map((row) => widthOf(row[at] ?? ''))),
    numeric: rows.length > 1 && rows.slice(1).every((row) => /^([\d,.]+( s)?|-|)$/.test(row[at] ?? '')),
  }));
  return rows.map((row) =>
    row
      .map((cell, at) => {
        const padding = ' '.repeat(columns[at].width - widthOf(cell));
        return columns[at].numeric ? padding + cell : cell + padding;
      })
      .join('  ')
      .trimEnd(),
  );
}

export function wrap(text: string, width = 100): string[] {
  const lines = [''];
  for (const word of text.split(' ')) {
    if (lines.at(-1) !== '' && lines.at(-1)!.length + word.length >= width) lines.push('');
    lines[lines.length - 1] += lines.at(-1) === '' ? word : ` ${word}`;
  }
  return lines;
}

export function markdownTable([heading, ...rows]: readonly (readonly string[])[]): string[] {
  const line = (cells: readonly string[]): string =>
    `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;
  return [line(heading), `|${'---|'.repeat(heading.length)}`, ...rows.map(line)];
}
