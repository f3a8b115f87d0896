/** The C sources, joined into one file. */
import { readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';

// This file runs from dist/conformance/suite/c.
const root = join(__dirname, '../../../..');
const texts = new Map<string, string>();

function textOf(path: string): string {
  if (!texts.has(path)) texts.set(path, readFileSync(path, 'utf8').replaceAll('\r\n', '\n'));
  return texts.get(path)!;
}

/** Matches the definition of one call: its comment, and its text up to the end of the statement or the block. */
const definition = /(?:^ {2}\/\*.*\*\/\n)?^ {2}CALL\((\w+),(?:[^;]*?\{\n[^]*?\n {2}\}|[^;]*;)\n\n?/gm;

/** A file of conformance/runtime/calls/ with only the lines that are named, or nothing if it has none of them. */
function withOnly(text: string, names: ReadonlySet<string>): string {
  const kept = text.replace(definition, (paragraph, name: string) => (names.has(name) ? paragraph : ''));
  return kept.search(definition) < 0 ? '' : kept.replace(/^#if.*\n\n?#endif\n\n?/gm, '');
}

export interface Joining {
  /** Files that are in place already. */
  readonly without?: readonly string[];
  /** The calls and observations to keep; by default, all. */
  readonly lines?: ReadonlySet<string>;
}

/**
 * Joins files, named from the package's root. Each #include of ours is replaced by that file, the first time only.
 */
export function joinedSource(files: readonly string[], { without = [], lines }: Joining = {}): string {
  const seen = new Set(without.map((file) => join(root, file)));
  const dropped: string[] = [];
  const inline = (path: string): string => {
    if (seen.has(path)) return '';
    seen.add(path);
    const whole = textOf(path);
    const text = lines && basename(dirname(path)) === 'calls' ? withOnly(whole, lines) : whole;
    if (text === '') dropped.push(basename(path, '.c'));
    return text.replace(
      /^#include "(.+)"\n/gm,
      (_, name: string) => `\n${inline(join(dirname(path), name))}`,
    );
  };
  const source = files.map((file) => inline(join(root, file))).join('\n');
  return source
    .replace(/\bcalls_of_(\w+),\s*/g, (entry, family: string) => (dropped.includes(family) ? '' : entry))
    .replace(/\n{3,}/g, '\n\n')
    .trim();
}
