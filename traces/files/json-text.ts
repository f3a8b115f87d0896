/** Reads JSON, so that an error can name its line and column. */
import { createRequire } from 'node:module';
import type { JSONVisitor } from 'jsonc-parser';
import { InputError } from '../../spec/errors';
import { limits, tooLarge } from './limits';
import { quote, SourceError } from './source-error';

export type JsonPath = readonly (string | number)[];

/** A fault in a JSON value. Where the text is at hand, it becomes a `SourceError`. */
export class DocumentError extends InputError {
  constructor(
    file: string,
    readonly path: JsonPath,
    readonly reason: string,
  ) {
    super(`${file}: at /${path.join('/')}: ${reason}`);
  }
}

// Loaded on first use: most runs read no JSON, and start-up time matters.
const parser = (): typeof import('jsonc-parser') => createRequire(__filename)('jsonc-parser');

/** Whether the text opens an object or a list of objects, after any comments that someone has put first. */
export function startsAsJson(text: string): boolean {
  const spaceOrComment = /\s+|(?:\/\/|#).*|\/\*[^]*?\*\//y;
  let start = 0;
  while (spaceOrComment.test(text)) start = spaceOrComment.lastIndex;
  return /^(?:\[\s*)?\{/.test(text.slice(start));
}

/** Turns the spaces that JSON does not know, such as non-breaking ones, into plain ones outside strings. */
function withPlainSpaces(text: string): string {
  if (!/[^\S \t\r\n]/.test(text)) return text;
  let inString = false;
  return text.replace(/\\.|"|[^\S \t\r\n]/g, (found) => {
    if (found === '"') inString = !inString;
    return inString || found.trim() ? found : ' ';
  });
}

/** `JSON.parse` names no line, and silently drops the first of two equal keys. */
function checkSyntax(text: string, file: string): void {
  const open: Set<string>[] = [];
  const fail = (line: number, column: number, reason: string): never => {
    throw new SourceError(file, line + 1, column + 1, reason);
  };
  const begin: JSONVisitor['onArrayBegin'] = (_offset, _length, line, column) => {
    if (open.push(new Set()) <= limits.jsonDepth) return;
    fail(line, column, `the JSON nests deeper than the limit of ${limits.jsonDepth}.`);
  };
  const visitor: JSONVisitor = {
    onObjectBegin: begin,
    onArrayBegin: begin,
    onObjectEnd: () => open.pop(),
    onArrayEnd: () => open.pop(),
    onObjectProperty: (key, _offset, _length, line, column) => {
      const keys = open[open.length - 1];
      if (keys.has(key)) fail(line, column, `the field ${quote(key)} is given twice.`);
      keys.add(key);
    },
    onError: (code, offset, _length, line, column) => {
      if (/^(\/[/*]|#)/.test(text.slice(offset, offset + 2)))
        fail(
          line,
          column,
          'not valid JSON: it has a comment, which JSON does not allow. Delete the comment.',
        );
      const cause = parser()
        .printParseErrorCode(code)
        .replace(/\B[A-Z]/g, ' $&');
      fail(line, column, `not valid JSON: ${cause.toLowerCase()}.`);
    },
  };
  parser().visit(text, visitor, { disallowComments: true });
}

/** JSON text that is well formed, and can say where each of its parts stands. */
export class JsonText {
  readonly value: unknown;
  private readonly text: string;

  constructor(
    text: string,
    private readonly file: string,
  ) {
    if (text.length > limits.fileBytes) throw new SourceError(file, 1, 1, tooLarge);
    this.text = withPlainSpaces(text.replace(/^\ufeff/, ''));
    checkSyntax(this.text, file);
    this.value = JSON.parse(this.text);
  }

  /** Calls back for every value, outermost first; a field stands where its key does. */
  forEachPart(found: (path: JsonPath, line: number, column: number) => void): void {
    const onValue: JSONVisitor['onArrayBegin'] = (_offset, _length, line, column, pathOf) => {
      const path = pathOf();
      if (typeof path.at(-1) !== 'string') found(path, line + 1, column + 1);
    };
    parser().visit(this.text, {
      onObjectBegin: onValue,
      onArrayBegin: onValue,
      onLiteralValue: (_value, ...place) => onValue(...place),
      onObjectProperty: (key, _offset, _length, line, column, pathOf) =>
        found([...pathOf(), key], line + 1, column + 1),
    });
  }

  /** Applies `read` to the value, and gives its `DocumentError` a line and a column. */
  interpret<Result>(read: (value: unknown) => Result): Result {
    try {
      return read(this.value);
    } catch (error) {
      if (!(error instanceof DocumentError)) throw error;
      let place = { line: 1, column: 1 };
      this.forEachPart((path, line, column) => {
        const leadsThere = path.every((step, depth) => String(step) === String(error.path[depth]));
        if (leadsThere && path.length <= error.path.length) place = { line, column };
      });
      throw new SourceError(this.file, place.line, place.column, error.reason);
    }
  }
}
