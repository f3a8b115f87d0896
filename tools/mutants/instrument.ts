/** Compiles every change into the rules at once, each behind a call of `$on` with its number. */
import { createHash } from 'node:crypto';
import { join, posix } from 'node:path';
import ts from 'typescript';
import { asksOpenPoint, onlyCites, Operators, type Kind } from './operators';

/** One mechanical change to one place. */
export interface Site {
  readonly id: string;
  readonly kind: Kind;
  readonly file: string;
  readonly line: number;
  /** The top-level function that it is in, as `file#name`. */
  readonly within: string;
  readonly description: string;
  /** The processes that `$on` is given, of which a fact can be asked. */
  readonly subjects: readonly string[];
}

export interface Instrumented {
  /** CommonJS, by the path of the source. */
  readonly code: Record<string, string>;
  readonly sites: Site[];
  /** For each top-level function, those that it calls directly, and not through `world.rules`. */
  readonly callees: Record<string, string[]>;
}

const mostSubjects = 2;
const takesFacts: readonly Kind[] = ['drop-statement', 'negate-condition', 'stop-loop'];

/** Most loops pass over every slot, so the turns that change something are counted too. */
const loopEnds = [
  ['$turns > 1', 'its first turn'],
  ['$changing > 0', 'the first turn that changes something'],
  ['$changing > 1', 'the second turn that changes something'],
];

const oneLine = (text: string): string => text.replace(/\s+/g, ' ');

class Instrumenter {
  readonly sites: Site[] = [];
  readonly callees: Record<string, string[]> = {};
  private readonly operators: Operators;
  private readonly occurrences = new Map<string, number>();
  private within = '';

  constructor(
    private readonly root: string,
    private readonly checker: ts.TypeChecker,
  ) {
    this.operators = new Operators(checker);
  }

  file(source: ts.SourceFile): string {
    const statements = source.statements.map((statement) => {
      if (!ts.isFunctionDeclaration(statement)) return statement.getText();
      this.within = this.nameOf(statement);
      this.callees[this.within] = [];
      return this.withChildren(statement, (child) =>
        child === statement.body ? this.render(child) : child.getText(),
      );
    });
    return statements.join('\n');
  }

  private nameOf(declaration: ts.FunctionDeclaration): string {
    return `${posix.relative(this.root, declaration.getSourceFile().fileName)}#${declaration.name!.text}`;
  }

  /** Gives the test of the switch. The ID comes from the text, so that it outlasts edits elsewhere. */
  private site(node: ts.Node, kind: Kind, description: string): string {
    const [file, name] = this.within.split('#');
    const key = `${this.within} ${description}`;
    const occurrence = this.occurrences.get(key) ?? 0;
    this.occurrences.set(key, occurrence + 1);
    const digest = createHash('sha256').update(`${description} ${occurrence}`).digest('hex').slice(0, 6);
    const subjects = takesFacts.includes(kind) ? this.operators.subjectsAt(node).slice(0, mostSubjects) : [];
    const line = node.getSourceFile().getLineAndCharacterOfPosition(node.getStart()).line + 1;
    const id = `${name}-${kind}-${digest}`;
    const number = this.sites.push({ id, kind, file, line, within: this.within, description, subjects }) - 1;
    return `$on(${[number, ...subjects.map((subject) => subject.replace('.', '?.'))].join(', ')})`;
  }

  private withChildren(node: ts.Node, render = (child: ts.Node): string => this.render(child)): string {
    const { text } = node.getSourceFile();
    let [result, from] = ['', node.getStart()];
    node.forEachChild((child) => {
      result += text.slice(from, child.getStart()) + render(child);
      from = child.end;
    });
    return result + text.slice(from, node.end);
  }

  private render(node: ts.Node): string {
    if (onlyCites(node) || asksOpenPoint(node) || ts.isTypeNode(node)) return node.getText();
    if (ts.isIdentifier(node)) this.noteCall(node);
    if (ts.isExpressionStatement(node)) {
      const dropped = this.site(node, 'drop-statement', `drop \`${oneLine(node.expression.getText())}\``);
      return `{ if (!${dropped}) ${this.withChildren(node)} }`;
    }
    if (ts.isIterationStatement(node, false)) return this.loop(node);
    const original = oneLine(node.getText());
    const choices = this.operators
      .replacementsFor(node)
      .map(
        ([kind, text]) =>
          `${this.site(node, kind, `\`${original}\` becomes \`${oneLine(text)}\``)} ? (${text}) : `,
      );
    return choices.length === 0
      ? this.withChildren(node)
      : `(${choices.join('')}(${this.withChildren(node)}))`;
  }

  private loop(node: ts.IterationStatement): string {
    const head = oneLine(node.getText().slice(0, node.statement.getStart() - node.getStart())).trim();
    const ends = loopEnds.map(
      ([test, when]) => `(${test} && ${this.site(node, 'stop-loop', `\`${head}\` stops after ${when}`)})`,
    );
    const count = '$turn(); $turns++; if ($seen !== ($seen = $changes())) $changing++;';
    const loop = this.withChildren(node, (child) =>
      child === node.statement
        ? `{ ${count} if (${ends.join(' || ')}) break; ${this.render(child)} }`
        : this.render(child),
    );
    return `{ let $turns = 0, $changing = 0, $seen = $changes(); ${loop} }`;
  }

  private noteCall(name: ts.Identifier): void {
    let symbol = this.checker.getSymbolAtLocation(name);
    if (symbol && symbol.flags & ts.SymbolFlags.Alias) symbol = this.checker.getAliasedSymbol(symbol);
    const declaration = symbol?.valueDeclaration;
    if (declaration && ts.isFunctionDeclaration(declaration))
      this.callees[this.within].push(this.nameOf(declaration));
  }
}

export function instrument(root: string, files: readonly string[]): Instrumented {
  const options = { target: ts.ScriptTarget.ES2023, module: ts.ModuleKind.CommonJS, strict: true, types: [] };
  const paths = files.map((file) => join(root, file));
  const program = ts.createProgram(paths, { ...options, lib: ['lib.es2023.d.ts'] });
  const instrumenter = new Instrumenter(root, program.getTypeChecker());
  const code = paths.map((path, at) => {
    const source = instrumenter.file(program.getSourceFile(path)!);
    return [files[at], ts.transpileModule(source, { compilerOptions: options }).outputText];
  });
  return { code: Object.fromEntries(code), sites: instrumenter.sites, callees: instrumenter.callees };
}
