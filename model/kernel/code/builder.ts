/** Collects the lowered statements of one function, and answers what the lowering asks about its source. */
import type * as Acorn from 'acorn';
import { js, read, type Block, type Code, type Local, type Statement } from './form';
import type { Pausing } from './pausing';
import {
  asNode,
  contains,
  isFunction,
  prefix,
  Unsupported,
  type Range,
  type Reference,
  type Source,
  type Variable,
} from './source';

export class Builder {
  readonly temporaries: Local[] = [];
  /** The local functions that are made again on resuming, each with its code. */
  readonly functions = new Map<Local, Range>();
  /** No two have the same name, since the bundler renames a variable that would hide another. */
  visible: readonly Local[] = [];
  readonly references: readonly Reference[];
  private readonly calls: readonly Acorn.CallExpression[];
  private statements: Statement[] = [];
  private names = 0;

  constructor(
    readonly source: Source,
    readonly pausing: Pausing,
    node: Acorn.Function,
    /** The text of a range, with the functions in it compiled. */
    private readonly textOf: (range: Range) => string,
  ) {
    const inner = [...pausing.functions].filter((each) => each !== node && contains(node, each));
    this.calls = [...pausing.calls].filter(
      (call) => contains(node, call) && !inner.some((each) => contains(each, call)),
    );
    this.references = source.references.filter(({ identifier }) => contains(node, asNode(identifier)));
  }

  /** Whether evaluating the node may pause. Making a closure never does. */
  pauses(node: Acorn.Node | null | undefined): boolean {
    return Boolean(node) && !isFunction(node!) && this.calls.some((call) => contains(node!, call));
  }

  /** The source as it is written. To use a local function is to read all that it captures. */
  verbatim(range: Range): Code {
    const reads = new Set(this.readsIn(range));
    for (const local of reads) {
      const code = this.functions.get(local);
      if (code !== undefined) for (const captured of this.readsIn(code)) reads.add(captured);
    }
    return { text: this.textOf(range), reads: [...reads] };
  }

  emit(statement: Statement): void {
    this.statements.push(statement);
  }

  /** Gives what `lower` emits as a block of its own. What it declares ends with that block. */
  block(lower: () => void): Block {
    const { statements, visible } = this;
    const block = (this.statements = []);
    lower();
    this.statements = statements;
    this.visible = visible;
    return block;
  }

  freshName(): string {
    return `${prefix}${++this.names}`;
  }

  temporary(): Local {
    const local = { name: this.freshName() };
    this.temporaries.push(local);
    return local;
  }

  assign(local: Local, value: Code): void {
    this.emit({ kind: 'run', code: js`${local.name}=(${value});`, writes: [local] });
  }

  /** Evaluates the code now, and gives a temporary that holds its value. */
  keep(value: Code): Code {
    if (this.temporaries.some(({ name }) => name === value.text)) return value;
    const local = this.temporary();
    this.assign(local, value);
    return read(local);
  }

  declare(variable: Variable, value: Code): void {
    this.emit({ kind: 'declare', local: variable, value });
    this.visible = [...this.visible, variable];
  }

  misplaced(node: Acorn.Node): Unsupported {
    return new Unsupported(
      node,
      'a call that can pause cannot stand here; put its result in a variable first',
    );
  }

  private readsIn(range: Range): Local[] {
    return this.references.flatMap((reference) =>
      reference.isRead() && contains(range, asNode(reference.identifier)) ? (reference.resolved ?? []) : [],
    );
  }
}
