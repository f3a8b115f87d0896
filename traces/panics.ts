/** Recognises a kernel panic in the output of a console. */

const panic =
  /\bpanic(?:ked)?\b|\bOops\b|\bBUG:|\b(?:general protection|double|triple|kernel) fault\b|system halted/i;
const shown = { lines: 20, characters: 200 };

export const tellsOfPanic = (line: string): boolean => panic.test(line);

/** Removes control characters, since a system's text is shown on terminals and written into comments. */
export const printable = (text: string): string => text.replace(/[^\P{C}\n]/gu, '');

/** `lines` are those that a console showed after the agent's last. */
export function panicIn(lines: readonly string[]): string | undefined {
  const cause = lines.find(tellsOfPanic);
  if (cause === undefined) return undefined;
  const first = printable(cause).trim().slice(0, shown.characters);
  return `the kernel panicked: ${first}\n${lastLines(lines)}`;
}

export function lastLines(lines: readonly string[]): string {
  const last = lines.filter((line) => line.trim() !== '').slice(-shown.lines);
  const quoted = last.map((line) => `\n  ${printable(line).slice(0, shown.characters)}`);
  return last.length === 0 ? '' : `The console's last lines:${quoted.join('')}`;
}
