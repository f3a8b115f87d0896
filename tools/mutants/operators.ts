/** The mutation operators: what can be written in place of one expression of a rule. */
import ts from 'typescript';
import { openPoints, type PointId } from '../../spec/open-points';
import { signals } from '../../spec/vocabulary';

export type Kind =
  | 'negate-condition'
  | 'drop-condition'
  | 'drop-statement'
  | 'stop-loop'
  | 'swap-operator'
  | 'swap-flag'
  | 'swap-signal'
  | 'swap-process'
  | 'swap-value';

export type Replacement = readonly [kind: Kind, text: string];

// prettier-ignore
const operators: Readonly<Record<string, string>> = {
  '&&': '||', '||': '&&', '<': '<=', '<=': '<', '>': '>=', '>=': '>', '+': '-', '-': '+', '+=': '=',
  '++': '--', '--': '++', some: 'every', every: 'some', min: 'max', max: 'min',
};

function isCallOf(node: ts.Node, ...methods: string[]): node is ts.CallExpression {
  return ts.isCallExpression(node) && methods.some((name) => node.expression.getText() === `world.${name}`);
}

/** Citations change nothing that a system does, and neither does a statement that only guards one. */
export function onlyCites(node: ts.Node): boolean {
  if (ts.isExpressionStatement(node)) return onlyCites(node.expression);
  if (ts.isBlock(node)) return node.statements.length > 0 && node.statements.every(onlyCites);
  if (ts.isForOfStatement(node)) return onlyCites(node.statement);
  if (ts.isIfStatement(node))
    return onlyCites(node.thenStatement) && onlyCites(node.elseStatement ?? node.thenStatement);
  return isCallOf(node, 'cite', 'decline');
}

/** Either answer is allowed there, so a change to the question alone is no mistake. */
export function asksOpenPoint(node: ts.Node): boolean {
  const call = ts.isBinaryExpression(node) && ts.isStringLiteral(node.right) ? node.left : node;
  if (!isCallOf(call, 'choose', 'permits')) return false;
  return openPoints[(call.arguments[0] as ts.StringLiteral).text as PointId]?.intended === undefined;
}

const isLogical = (node: ts.Node): node is ts.BinaryExpression =>
  ts.isBinaryExpression(node) && ['&&', '||'].includes(node.operatorToken.getText());

function isWrittenTo(node: ts.Node): boolean {
  const { parent } = node;
  if (ts.isBinaryExpression(parent))
    return parent.left === node && /^[-+|&?]*=$/.test(parent.operatorToken.getText());
  const isUnary = ts.isPrefixUnaryExpression(parent) || ts.isPostfixUnaryExpression(parent);
  return isUnary && [ts.SyntaxKind.PlusPlusToken, ts.SyntaxKind.MinusMinusToken].includes(parent.operator);
}

const after = <T>(item: T, items: readonly T[]): T[] =>
  items.length > 1 && items.includes(item) ? [items[(items.indexOf(item) + 1) % items.length]] : [];

export class Operators {
  constructor(private readonly checker: ts.TypeChecker) {}

  replacementsFor(node: ts.Node): Replacement[] {
    if (!ts.isExpression(node) || isWrittenTo(node)) return [];
    return [...this.conditions(node), ...this.swaps(node), ...this.literals(node), ...this.processes(node)];
  }

  /** Expressions for the processes that the variables in scope here stand for, or belong to. Innermost first. */
  subjectsAt(node: ts.Node): string[] {
    return this.variablesAt(node).flatMap(({ name, type }) =>
      this.isProcess(type) ? [name] : type.getProperty('owner') ? [`${name}.owner`] : [],
    );
  }

  private variablesAt(node: ts.Node): { name: string; type: ts.Type }[] {
    return this.checker.getSymbolsInScope(node, ts.SymbolFlags.Variable).flatMap((symbol) => {
      const at = symbol.valueDeclaration;
      const isLocal = at?.getSourceFile() === node.getSourceFile() && ts.findAncestor(at, ts.isFunctionLike);
      if (!isLocal || at.end > node.getStart()) return [];
      // The variable of a loop does not exist yet in the list that it goes through.
      const loop = at.parent.parent;
      if (ts.isForOfStatement(loop) && node.getStart() < loop.statement.getStart()) return [];
      return [{ name: symbol.name, type: this.checker.getTypeOfSymbol(symbol) }];
    });
  }

  private isProcess(type: ts.Type): boolean {
    return type.getNonNullableType().getSymbol()?.name === 'Process';
  }

  private isBoolean(type: ts.Type): boolean {
    return (type.flags & ts.TypeFlags.BooleanLike) !== 0;
  }

  private conditions(node: ts.Expression): Replacement[] {
    const { parent } = node;
    const text = node.getText();
    if (isLogical(parent)) return [['drop-condition', String(parent.operatorToken.getText() === '&&')]];
    const decides =
      (ts.isIfStatement(parent) && parent.expression === node) ||
      (ts.isConditionalExpression(parent) && parent.condition === node);
    const isGiven =
      ts.isReturnStatement(parent) ||
      ts.isArrowFunction(parent) ||
      (ts.isVariableDeclaration(parent) && parent.initializer === node) ||
      (ts.isBinaryExpression(parent) && isWrittenTo(parent.left));
    if (!decides && !(isGiven && this.isBoolean(this.checker.getTypeAtLocation(node)))) return [];
    if (text === 'true' || text === 'false') return [];
    return [
      ['negate-condition', `!(${text})`],
      ['drop-condition', 'true'],
      ['drop-condition', 'false'],
    ];
  }

  private swaps(node: ts.Expression): Replacement[] {
    const written = (token: ts.Node, text: string): string =>
      node.getText().slice(0, token.getStart() - node.getStart()) +
      text +
      node.getText().slice(token.end - node.getStart());
    const swapped = (token: ts.Node): Replacement[] =>
      Object.hasOwn(operators, token.getText())
        ? [['swap-operator', written(token, operators[token.getText()])]]
        : [];
    const otherFlag = (field: ts.Node): Replacement[] =>
      ts.isPropertyAccessExpression(field)
        ? this.fieldsLike(field).map((name) => [
            this.isProcess(this.checker.getTypeAtLocation(field)) ? 'swap-process' : 'swap-flag',
            written(field.name, name),
          ])
        : [];
    if (ts.isBinaryExpression(node))
      return [...swapped(node.operatorToken), ...(isWrittenTo(node.left) ? otherFlag(node.left) : [])];
    if (ts.isPrefixUnaryExpression(node)) return swapped(node.getFirstToken()!);
    if (ts.isPostfixUnaryExpression(node)) return swapped(node.getLastToken()!);
    if (ts.isCallExpression(node) && ts.isPropertyAccessExpression(node.expression))
      return swapped(node.expression.name);
    return otherFlag(node);
  }

  /** The next field of the same record that is also a flag, a set of signals or a process. */
  private fieldsLike(field: ts.PropertyAccessExpression): string[] {
    const { checker } = this;
    const sortOf = (symbol: ts.Symbol): string | undefined => {
      const type = checker.getTypeOfSymbol(symbol);
      if (this.isBoolean(type)) return 'flag';
      return this.isProcess(type) ? 'process' : type.getProperty('isEmpty') && 'set';
    };
    const fields = checker.getTypeAtLocation(field.expression).getNonNullableType().getProperties();
    const own = fields.find(({ name }) => name === field.name.text);
    if (own === undefined || sortOf(own) === undefined) return [];
    const alike = fields.filter((other) => sortOf(other) === sortOf(own));
    return after(own, alike).map(({ name }) => name);
  }

  private literals(node: ts.Expression): Replacement[] {
    const text = node.getText();
    if (text === 'true' || text === 'false') return [['swap-flag', String(text === 'false')]];
    if (ts.isNumericLiteral(node)) {
      const value = Number(node.text);
      const others = text.startsWith('0x') ? [value >> 1, value * 2 + 1] : [value + 1];
      return others.map((other) => ['swap-value', String(other)]);
    }
    if (!ts.isStringLiteral(node) || isCallOf(node.parent, 'choose', 'permits')) return [];
    if ((signals as readonly string[]).includes(node.text))
      return after<string>(node.text, signals).map((signal) => ['swap-signal', `'${signal}'`]);
    if (/^E[A-Z]+$/.test(node.text)) return [['swap-value', node.text === 'EINVAL' ? "'EPERM'" : "'EINVAL'"]];
    const { parent } = node;
    const declared = ts.isBinaryExpression(parent)
      ? this.checker.getSymbolAtLocation(parent.left)
      : undefined;
    const type = declared ? this.checker.getTypeOfSymbol(declared) : this.checker.getContextualType(node);
    const words = type?.isUnion()
      ? type.types.flatMap((each) => (each.isStringLiteral() ? [each.value] : []))
      : [];
    return after(node.text, words.sort()).map((word) => ['swap-value', `'${word}'`]);
  }

  /** The nearest other process in scope or, where there is none, the parent. */
  private processes(node: ts.Expression): Replacement[] {
    const { parent } = node;
    const isUsed =
      (ts.isCallExpression(parent) && parent.expression !== node) ||
      ts.isBinaryExpression(parent) ||
      (ts.isPropertyAccessExpression(parent) && parent.expression === node);
    if (!ts.isIdentifier(node) || !isUsed || !this.isProcess(this.checker.getTypeAtLocation(node))) return [];
    const other = this.subjectsAt(node).find((name) => name !== node.text);
    return [['swap-process', other ?? `(${node.text}.parent ?? ${node.text})`]];
  }
}
