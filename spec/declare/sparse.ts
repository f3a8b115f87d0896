/**
 * Writes the cells of a state as a string. Each cell that is not zero gives its distance from the one before,
 * and its value.
 */

const long = 255;

/** `candidates` must be in order and hold every cell that is not zero; it may hold others, and repeats. */
export function encode(cells: Int32Array, candidates: readonly number[]): string {
  const codes: number[] = [];
  let previous = -1;
  for (const cell of candidates) {
    const value = cells[cell];
    const gap = cell - previous;
    if (value === 0 || gap === 0) continue;
    previous = cell;
    if (gap < long && value >>> 8 === 0) codes.push(gap, value);
    else codes.push(long, gap >>> 16, gap & 0xffff, value >>> 16, value & 0xffff);
  }
  return String.fromCharCode.apply(null, codes);
}

/** Gives the cells that are not zero. */
export function decode(text: string, cells: Int32Array): number[] {
  const used: number[] = [];
  cells.fill(0);
  for (let at = 0, cell = -1; at < text.length; used.push(cell)) {
    const gap = text.charCodeAt(at++);
    if (gap < long) {
      cells[(cell += gap)] = text.charCodeAt(at++);
    } else {
      cell += (text.charCodeAt(at++) << 16) | text.charCodeAt(at++);
      cells[cell] = (text.charCodeAt(at++) << 16) | text.charCodeAt(at++);
    }
  }
  return used;
}
