/** Compiles a kernel's bundle, so that its functions can pause and each statement says where it is. */
import type * as Acorn from 'acorn';
import { CallStack, stackName, type Site } from './call-stack';
import { isFunction, parse, Pausing, walker } from './pausing';
import { Resumable, Unsupported } from './resumable';

interface Edit {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

function edited(code: string, edits: readonly Edit[]): string {
  const sorted = edits.toSorted((one, other) => one.start - other.start);
  const parts = sorted.map(({ start, text }, at) => code.slice(sorted[at - 1]?.end ?? 0, start) + text);
  return parts.join('') + code.slice(sorted.at(-1)?.end ?? 0);
}

/** No line is added, so the source map still holds. */
function withLines(code: string): string {
  const edits: Edit[] = [];
  const insert = (at: number, text: string): unknown => edits.push({ start: at, end: at, text });
  const mark = ({ loc }: Acorn.Node): string => `${stackName}.at(${loc!.start.line})`;
  const markAll = (statements: readonly Acorn.Node[], ancestors: readonly Acorn.Node[]): void => {
    if (ancestors.some(isFunction)) for (const each of statements) insert(each.start, `${mark(each)};`);
  };
  walker().ancestor(parse(code), {
    BlockStatement: ({ body }, _, ancestors) => markAll(body, ancestors),
    SwitchCase: ({ consequent }, _, ancestors) => markAll(consequent, ancestors),
    ArrowFunctionExpression({ body, expression }) {
      if (!expression) return;
      insert(body.start, `(${mark(body)},`);
      insert(body.end, ')');
    },
  });
  return edited(code, edits);
}

export const isKernelSource = (code: string): boolean => /\bkernelTables\b/.test(code);

export function compileKernel(
  bundle: string,
  placeOf: (line: number) => string,
): { code: string; stack: CallStack } {
  const code = withLines(bundle);
  const pausing = new Pausing(parse(code));
  const sites: Site[] = [];
  try {
    const edits = [...pausing.functions].flatMap((node): Edit[] => {
      const { params, body } = node;
      const outer = [...pausing.functions].find(({ start, end }) => start < node.start && node.end <= end);
      if (outer !== undefined)
        throw new Unsupported(node, 'a function that can pause cannot be inside another; move it out');
      return [
        ...(params.length > 0 ? [{ start: params[0].start, end: params.at(-1)!.end, text: '...$args' }] : []),
        { start: body.start, end: body.end, text: new Resumable(code, node, pausing, sites).body() },
      ].map((edit) => (edit.start === body.start ? withParentheses(edit, code, node) : edit));
    });
    return { code: edited(code, edits), stack: new CallStack(sites, placeOf) };
  } catch (error) {
    throw error instanceof Unsupported ? new Error(`${placeOf(error.line)}: ${error.message}`) : error;
  }
}

/** The expression of an arrow function may stand in parentheses, which a block cannot. */
function withParentheses(edit: Edit, code: string, node: Acorn.Function): Edit {
  return node.expression ? { ...edit, start: code.lastIndexOf('=>', edit.start) + 2, end: node.end } : edit;
}
