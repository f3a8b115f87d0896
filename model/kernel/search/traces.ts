/** Writes an interleaving as a trace, in which the calls that overlap race. */
import { formatTrace } from '../../../traces/format';
import { parseTrace } from '../../../traces/parse';
import { noResult } from '../../../traces/results';
import { settle, type Action, type Call, type Line, type Trace } from '../../../traces/trace';
import { traitsOf } from '../../../traces/traits';
import { InputError, NoVerdictError } from '../../../spec/errors';
import type { Variant } from '../../../spec/variant';
import { isAllowed, type Forbidden } from '../../oracle/judge';
import { tidy } from '../../refinement/differences';
import type { Edge, KernelGraph, Vertex } from './graph';

const returns = (actor: string, result?: string): Action => ({
  kind: 'observation',
  name: 'returns',
  actor,
  args: [],
  result,
});

/** Gives a shortest path from the vertex to a quiescent state. */
function toRest(graph: KernelGraph, start: Vertex): Edge[] {
  const ways = new Map<Vertex, Edge[]>([[start, []]]);
  for (const [vertex, way] of ways) {
    if (graph.rests(vertex)) return way;
    for (const edge of graph.internal(vertex)) if (!ways.has(edge.to)) ways.set(edge.to, [...way, edge]);
  }
  return [];
}

/**
 * Builds the trace from the edges of an interleaving. Calls join the current line until the system is quiescent or,
 * in an unsettled trace, until all the line's calls have returned.
 */
class Writer {
  readonly lines: Line[] = [];
  private line: Call[] = [];
  /**
   * By thread, the calls that gave `blocks` on an earlier line. The value is the call's result, once it has
   * returned.
   */
  private readonly blocked = new Map<string, string | undefined>();
  private seen: (string | null)[] = [];

  constructor(
    private readonly graph: KernelGraph,
    private readonly mode: 'settled' | 'unsettled',
  ) {}

  add({ visible: { actor, call, result, seen }, to }: Edge): void {
    if (call !== null) this.line.push({ ...call });
    const own = this.line.findLast((each) => each.actor === actor);
    if (result !== undefined && own !== undefined) own.result = result;
    else if (result !== undefined) this.blocked.set(actor, result);
    this.seen = seen.map((now, at) => {
      const earlier = this.seen[at] ?? 'none';
      const accumulates = this.graph.observations[at].name === 'signals' && earlier !== 'none';
      return !accumulates
        ? now
        : now === 'none'
          ? earlier
          : [...new Set(`${earlier} ${now}`.split(' '))].sort().join(' ');
    });
    const isOpen = (each: Call): boolean => each.result === undefined && this.isCalling(to, each.actor);
    const rests = this.graph.rests(to);
    if (rests || (this.mode === 'unsettled' && !this.line.some(isOpen))) this.close(to, rests);
  }

  private statusOf({ outline }: Vertex, actor: string): string {
    return outline.statuses[this.graph.room.actors.indexOf(actor)];
  }

  private isCalling(vertex: Vertex, actor: string): boolean {
    return ['calling', 'forking'].includes(this.statusOf(vertex, actor));
  }

  private close(vertex: Vertex, rests: boolean): void {
    const { line, blocked, graph } = this;
    const add = (...actions: Action[]): unknown => actions.length > 0 && this.lines.push({ actions });
    const asleep = line.filter((call) => call.result === undefined && this.isCalling(vertex, call.actor));
    for (const call of line) {
      const isHalted = ['none', 'stopped'].includes(this.statusOf(vertex, call.actor));
      if (isHalted && line.length === 1 && this.mode === 'settled') delete call.result;
      else if (!traitsOf(call).ends) call.result ??= asleep.includes(call) ? 'blocks' : noResult;
    }
    add(...line);
    if (rests && this.mode === 'unsettled') add(settle);
    for (const { actor } of this.mode === 'unsettled' ? asleep : []) blocked.set(actor, undefined);
    for (const [actor, result] of blocked) {
      const isOver = result !== undefined || this.statusOf(vertex, actor) === 'none';
      if (isOver || rests) add(returns(actor, result ?? (isOver ? noResult : 'blocks')));
      if (isOver) blocked.delete(actor);
    }
    for (const { actor } of asleep) blocked.set(actor, undefined);
    graph.observations.forEach((each, at) => {
      const life = each.name === 'state' && rests ? vertex.outline.lives[at + 1] : null;
      const result = life ?? this.seen[at];
      if (result !== null) add({ ...each, result });
    });
    this.line = [];
    this.seen = [];
  }
}

/** Writes one line for each step. This keeps the exact interleaving, but only this kernel can replay the trace. */
export function stepwiseTrace(path: readonly Edge[]): Trace {
  const calls = new Map<string, Call>();
  const lines = path.flatMap(({ visible: { actor, call, result }, steps }): Line[] => {
    if (call !== null) calls.set(actor, call);
    if (call !== null && steps === 1) return [{ actions: [{ ...call, result }] }];
    const resume: Action = { kind: 'internal', name: 'resume', args: [actor] };
    const taken = Array.from({ length: steps }, (_, at) => ({ actions: [at === 0 && call ? call : resume] }));
    if (result === undefined) return taken;
    // A `returns` line can show only the results of calls that can block. A name, a number or a set goes into a
    // comment instead.
    const hasForm = ['ok', 'eof', 'report'].includes(traitsOf(calls.get(actor)!).result!);
    return [
      ...taken,
      hasForm ? { actions: [returns(actor, result)] } : { actions: [returns(actor)], comment: result },
    ];
  });
  return { mode: 'stepwise', lines };
}

/**
 * Gives undefined if the trace cannot be written or judged. Not every overlap of calls can be written as racing
 * lines, and a kernel may throw once it has gone wrong.
 */
function unlessImpossible<T>(write: () => T | undefined): T | undefined {
  try {
    return write();
  } catch (error) {
    if (error instanceof InputError || error instanceof NoVerdictError) return undefined;
    throw error;
  }
}

function racingTraces(graph: KernelGraph, path: readonly Edge[]): Trace[] {
  const written = (mode: 'settled' | 'unsettled'): Trace | undefined => {
    const writer = new Writer(graph, mode);
    for (const edge of [...path, ...toRest(graph, path.at(-1)?.to ?? graph.initial)]) writer.add(edge);
    const trace = { mode, lines: writer.lines };
    // Parsing validates the trace. It throws if a line has two calls by one thread, or uses a name that another
    // call on that line introduces.
    parseTrace(formatTrace(trace), '');
    return trace;
  };
  return (['settled', 'unsettled'] as const).flatMap((mode) => unlessImpossible(() => written(mode)) ?? []);
}

/** A trace of the interleaving that the kernel allows and the specification forbids, if there is one. */
export function forbiddenTraceOf(
  graph: KernelGraph,
  path: readonly Edge[],
  specification: Variant,
): { trace: Trace; judgement: Forbidden } | undefined {
  for (const trace of racingTraces(graph, path)) {
    const found = unlessImpossible(() => {
      const tidied = tidy(trace, graph.variant, specification);
      return tidied !== null && isAllowed(tidied.trace, graph.variant) ? tidied : undefined;
    });
    if (found !== undefined) return found;
  }
  return undefined;
}

/** Gives a trace with just the calls of the interleaving, for a flaw that no result reveals. */
export function scriptOf(graph: KernelGraph, path: readonly Edge[]): Trace | undefined {
  const isNeeded = ({ actions: [{ kind, name, result }] }: Line): boolean =>
    kind !== 'observation' || (name === 'returns' && result !== 'blocks');
  return racingTraces(graph, path)
    .map(({ mode, lines }) => ({ mode, lines: lines.filter(isNeeded) }))
    .find((trace) => trace.lines.length > 0 && unlessImpossible(() => isAllowed(trace, graph.variant)));
}
