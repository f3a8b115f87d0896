/**
 * Compiles a kernel's bundle, so that its threads can pause. Only the functions that can pause are rewritten:
 * pausing.ts finds them, statements.ts and expressions.ts lower each to the simple form of form.ts, and print.ts
 * writes that as JavaScript. All other code runs as it is written.
 */
import type * as Acorn from 'acorn';
import { Builder } from './builder';
import { stackName, type Site } from './call-stack';
import { Pausing } from './pausing';
import { print } from './print';
import { contains, Insertions, isFunction, parse, Source, walker, type Range } from './source';
import { Statements } from './statements';

export const isKernelSource = (code: string): boolean => /\bkernelTables\b/.test(code);

/** Makes each statement record its line, for stories and errors. */
function withLines(code: string): string {
  const insertions = new Insertions();
  const mark = ({ loc }: Acorn.Node): string => `${stackName}.at(${loc!.start.line})`;
  const markAll = (statements: readonly Acorn.Node[], ancestors: readonly Acorn.Node[]): void => {
    if (ancestors.some(isFunction)) for (const each of statements) insertions.wrap(each, `${mark(each)};`);
  };
  walker().ancestor(parse(code), {
    BlockStatement: ({ body }, _, ancestors) => markAll(body, ancestors),
    SwitchCase: ({ consequent }, _, ancestors) => markAll(consequent, ancestors),
    ArrowFunctionExpression({ body, expression }) {
      if (expression) insertions.wrap(body, `(${mark(body)},`, ')');
    },
  });
  return insertions.applyTo(code);
}

/** Throws `Unsupported` for code that is outside the subset. */
export function compileKernel(bundle: string): { code: string; sites: Site[] } {
  const source = new Source(withLines(bundle));
  const pausing = new Pausing(source);
  const sites: Site[] = [];
  /** Replacements in the order of the text. None is inside another. */
  let compiled: (Range & { text: string })[] = [];

  const textOf = (range: Range): string => {
    let text = '';
    let copied = range.start;
    for (const each of compiled.filter((each) => contains(range, each))) {
      text += source.text.slice(copied, each.start) + each.text;
      copied = each.end;
    }
    return text + source.text.slice(copied, range.end);
  };

  const innerFirst = [...pausing.functions].sort((a, b) => a.end - b.end || b.start - a.start);
  for (const node of innerFirst) {
    const lowered = new Statements(new Builder(source, pausing, node, textOf)).lowerFunction(node);
    const body = print(lowered, pausing.nameOf(node), sites);
    // The `function` keyword and the name stay as they are. A method's node starts at its parameters.
    const isArrow = node.type === 'ArrowFunctionExpression';
    const start = isArrow ? node.start : source.text.indexOf('(', node.start);
    const text = `(${lowered.parameters})${isArrow ? '=>' : ''}${body}`;
    compiled = [...compiled.filter((each) => !contains(node, each)), { start, end: node.end, text }];
  }
  return { code: textOf({ start: 0, end: source.text.length }), sites };
}
