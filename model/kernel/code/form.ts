/**
 * The simple form to which a function that can pause is lowered. Each call that can pause is a statement of its
 * own, and every value that is computed before it and needed after it is in a variable. Blocks and loops are kept,
 * so that scopes and closures stay JavaScript's own.
 */

/** A variable of the source, or a temporary of ours. */
export interface Local {
  readonly name: string;
}

/** JavaScript that cannot pause, with the variables that it may read. */
export interface Code {
  readonly text: string;
  readonly reads: readonly Local[];
}

/** A template tag that joins pieces of code. A string is taken as text that reads nothing. */
export function js(texts: TemplateStringsArray, ...parts: (Code | string)[]): Code {
  return join(texts.flatMap((text, at) => [text, parts[at] ?? '']));
}

export function join(parts: readonly (Code | string)[], separator = ''): Code {
  return {
    text: parts.map((part) => (typeof part === 'string' ? part : part.text)).join(separator),
    reads: parts.flatMap((part) => (typeof part === 'string' ? [] : part.reads)),
  };
}

export const read = (local: Local): Code => ({ text: local.name, reads: [local] });

export interface Jump {
  readonly kind: 'break' | 'continue';
  readonly label?: string;
}

/** Statements that cannot pause. They run as they are written. */
export interface SimpleStatement {
  readonly kind: 'run';
  readonly code: Code;
  /** The variables that it always overwrites. */
  readonly writes?: readonly Local[];
  /** The jumps that it may take. */
  readonly jumps?: readonly Jump[];
  /** It always jumps, returns or throws. */
  readonly leaves?: boolean;
}

export interface Declare {
  readonly kind: 'declare';
  readonly local: Local;
  readonly value: Code;
}

/** Declares a local function. A function cannot be saved, so it is made again when the thread resumes. */
export interface Define {
  readonly kind: 'define';
  readonly text: string;
}

export interface Call {
  readonly kind: 'call';
  readonly line: number;
  readonly result: Local;
  /** These two are evaluated again when the thread resumes, so they must give the same values then. */
  readonly callee: Code;
  readonly receiver: Code;
  readonly args: Code;
  /** The arguments are passed again too. Otherwise the callee has saved what it needs of them. */
  readonly repeatsArgs: boolean;
  /** The variables of the source that have been declared by now, and are in scope. */
  readonly visible: readonly Local[];
}

export interface If {
  readonly kind: 'if';
  readonly test: Code;
  readonly then: Block;
  readonly otherwise: Block;
}

export interface Nested {
  readonly kind: 'block';
  readonly labels: readonly string[];
  readonly body: Block;
}

/** It goes round until its body jumps out. */
export interface Loop {
  readonly kind: 'loop';
  readonly labels: readonly string[];
  /** The variables of `for (let …)`, of which each iteration has its own copy. */
  readonly copied: readonly Local[];
  /** An expression that is evaluated between two iterations. */
  readonly update?: SimpleStatement;
  readonly body: Block;
}

export interface Switch {
  readonly kind: 'switch';
  /** Gives the index of the first case to run, or -1. */
  readonly choice: Code;
  readonly cases: readonly Block[];
}

export type Statement = SimpleStatement | Declare | Define | Call | If | Nested | Loop | Switch;
export type Block = readonly Statement[];

export interface Lowered {
  readonly parameters: readonly string[];
  readonly temporaries: readonly Local[];
  /** The variables that `Define` declares. */
  readonly functions: ReadonlySet<Local>;
  readonly body: Block;
}
