/** Finds the variables that may be read after each pause. Only those are saved, so states that differ in dead values are one. */
import type { Block, Call, Jump, Local, Loop, Statement } from './form';

type Live = ReadonlySet<Local>;

/** A statement that can be jumped out of, with what is live where each kind of jump lands. */
interface Target {
  readonly labels: readonly string[];
  readonly takesUnlabelled: boolean;
  readonly break: Live;
  readonly continue?: Live;
}

const union = (...parts: Iterable<Local>[]): Live => new Set(parts.flatMap((part) => [...part]));
const without = (live: Live, dead: readonly Local[]): Local[] =>
  [...live].filter((each) => !dead.includes(each));

/** A backward dataflow analysis. For each call, it gives what is needed to resume it and to go on from it. */
export function liveAtCalls(body: Block): Map<Call, Live> {
  const atCalls = new Map<Call, Live>();
  /** What was live at the head of each loop when it was last analysed. An inner loop need not start afresh. */
  const atLoops = new Map<Loop, Live>();

  const afterJump = ({ kind, label }: Jump, targets: readonly Target[]): Iterable<Local> =>
    targets.findLast(
      (target) => target[kind] && (label ? target.labels.includes(label) : target.takesUnlabelled),
    )?.[kind] ?? [];

  const beforeBlock = (block: Block, after: Live, targets: readonly Target[]): Live =>
    block.reduceRight((live, statement) => before(statement, live, targets), after);

  function beforeLoop(loop: Loop, after: Live, targets: readonly Target[]): Live {
    for (;;) {
      const head = atLoops.get(loop) ?? union();
      const next = loop.update ? before(loop.update, head, targets) : head;
      const target = { labels: loop.labels, takesUnlabelled: true, break: after, continue: next };
      const live = union(head, beforeBlock(loop.body, next, [...targets, target]));
      if (live.size === head.size) return live;
      atLoops.set(loop, live);
    }
  }

  function before(statement: Statement, after: Live, targets: readonly Target[]): Live {
    switch (statement.kind) {
      case 'run': {
        const { code, writes = [], jumps = [], leaves } = statement;
        const landings = jumps.map((jump) => afterJump(jump, targets));
        return union(code.reads, leaves ? [] : without(after, writes), ...landings);
      }
      case 'declare':
        return union(statement.value.reads, without(after, [statement.local]));
      case 'define':
        return after;
      case 'call': {
        const { result, callee, receiver, args, repeatsArgs } = statement;
        const live = union(
          without(after, [result]),
          callee.reads,
          receiver.reads,
          repeatsArgs ? args.reads : [],
        );
        atCalls.set(statement, live);
        return union(live, args.reads);
      }
      case 'if': {
        const branches = [statement.then, statement.otherwise].map((each) =>
          beforeBlock(each, after, targets),
        );
        return union(statement.test.reads, ...branches);
      }
      case 'block': {
        const target = { labels: statement.labels, takesUnlabelled: false, break: after };
        return beforeBlock(statement.body, after, [...targets, target]);
      }
      case 'loop':
        return beforeLoop(statement, after, targets);
      case 'switch': {
        const inside = [...targets, { labels: [], takesUnlabelled: true, break: after }];
        const entries = [after];
        for (const each of statement.cases.toReversed())
          entries.push(beforeBlock(each, entries.at(-1)!, inside));
        return union(statement.choice.reads, ...entries);
      }
    }
  }

  beforeBlock(body, union(), []);
  return atCalls;
}
