/** Rewrites a model's code, so that it can be watched as it runs. No line is added, so the source map still holds. */
import type * as Acorn from 'acorn';
import { Insertions, prefix, Source, walker } from '../kernel/code/source';
import type { Branches } from '../semantics/probes';
import { isUncatchable, turn } from '../semantics/watched';
import type { Bundle } from './bundle';
import { addProbes, branchesName } from './coverage';
import { guardConstants } from './guard-constants';

/** Makes an endless loop throw instead of hanging. */
function limitLoops({ tree }: Source, insertions: Insertions): void {
  const limit = ({ body }: { body: Acorn.Node }): void => insertions.wrap(body, `{${prefix}turn();`, '}');
  walker().simple(tree, {
    WhileStatement: limit,
    DoWhileStatement: limit,
    ForStatement: limit,
    ForOfStatement: limit,
  });
}

/** Keeps `catch` and `finally` from running when the checker itself unwinds the stack, for a pause or a refusal. */
function protectUnwinding({ tree }: Source, insertions: Insertions): void {
  const [error, unwinding] = [`${prefix}error`, `${prefix}unwinding`];
  const notice = `catch(${error}){if(${prefix}isUncatchable(${error}))${unwinding}=${error};throw ${error}}}`;
  walker().simple(tree, {
    TryStatement(node) {
      const { block, handler, finalizer } = node;
      insertions.wrap(node, `{let ${unwinding};`, '}');
      insertions.wrap(block, '{try', notice);
      if (handler) insertions.wrap(handler.body, `{if(${unwinding})throw ${unwinding};try`, notice);
      if (finalizer) insertions.wrap(finalizer, `{if(!${unwinding})`, '}');
    },
  });
}

export interface Instrumented {
  readonly code: string;
  readonly branches: Branches;
  /** What the code expects to find in its scope, besides `constantsName`. */
  readonly globals: Readonly<Record<string, unknown>>;
}

export function instrument(bundle: Bundle): Instrumented {
  const source = new Source(bundle.code);
  const insertions = new Insertions();
  guardConstants(source, insertions);
  const branches = addProbes(source, insertions, bundle);
  limitLoops(source, insertions);
  protectUnwinding(source, insertions);
  return {
    code: insertions.applyTo(bundle.code),
    branches,
    globals: { [`${prefix}turn`]: turn, [`${prefix}isUncatchable`]: isUncatchable, [branchesName]: branches },
  };
}
