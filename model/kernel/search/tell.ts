/** Tells what went wrong in an interleaving: which property fails, the story thread by thread, and a trace. */
import type { Story } from '../../../counterexamples/story';
import { formatAction } from '../../../traces/format';
import type { Variant } from '../../../spec/variant';
import { refinement } from '../../refinement/specification';
import { ModelError } from '../../semantics/model-error';
import { Narrator } from '../../replay/narrate';
import type { Explanation } from '../../replay/tell';
import type { Context } from '../run/context';
import { describeWait } from '../run/story';
import type { Flaw } from './flaws';
import type { Edge, KernelGraph, Vertex } from './graph';
import { flawOf, pathTo, type Node } from './interleavings';
import { forbiddenTraceOf, scriptOf, stepwiseTrace } from './traces';

function storyOf(graph: KernelGraph, path: readonly Edge[]): Story {
  const narrator = new Narrator(graph.world);
  let from = graph.initial.state;
  graph.load(from);
  for (const { step, answers, to } of path) {
    narrator.retell(graph.observed, { from, step, answers }, () => graph.take(step));
    from = to.state;
  }
  return narrator.story();
}

/** Whether the sleeper, once woken, would go on to something that a program can see. */
function wouldGoOn(graph: KernelGraph, vertex: Vertex, sleeper: Context): boolean {
  graph.load(vertex.state);
  graph.processor.rouse(sleeper);
  const reached = new Set([graph.vertexHere()]);
  try {
    for (const each of reached) {
      if (each.outline !== vertex.outline) return true;
      for (const { to } of graph.internal(each)) reached.add(to);
    }
  } catch (error) {
    // The kernel threw because it does not expect a spurious wake-up. That is no evidence of a lost wake-up.
    if (!(error instanceof ModelError)) throw error;
  }
  return false;
}

/** Why the kernel has nothing left to do in a state where the specification would go on. */
function causeOfRest(graph: KernelGraph, vertex: Vertex): Flaw | undefined {
  const { processor } = graph;
  const at = (point: string): Context[] => {
    graph.load(vertex.state);
    return processor.contexts.filter((each) => each.cells.point === point && !processor.canRun(each));
  };
  const told = (contexts: readonly Context[]): string => {
    graph.load(vertex.state);
    return contexts.map((each) => describeWait(processor, each)).join('; ');
  };
  const stuck = at('acquire');
  if (stuck.length > 0) return { property: 'no-deadlock', message: `deadlock: ${told(stuck)}` };
  const sleeper = at('asleep').find((each) => wouldGoOn(graph, vertex, each));
  return (
    sleeper && {
      property: 'no-lost-wakeup',
      message: `a wake-up is lost: ${told([sleeper])}, and nobody will wake it, though it could go on`,
    }
  );
}

/** Describes what the specification could not match, for an interleaving that no trace can express. */
function describeMismatch(graph: KernelGraph, { mismatch, edge }: Node): string {
  if (mismatch === 'rest') return 'nothing more happens here, but under POSIX something must';
  const { actor, result, seen } = edge!.visible;
  const shown = graph.observations.flatMap((each, at) =>
    seen[at] === null ? [] : formatAction({ ...each, result: seen[at] }),
  );
  return `no order of these calls under POSIX ends with: ${[...(result === undefined ? [] : [`${actor} returns -> ${result}`]), ...shown].join(', ')}`;
}

export function tellNode(
  graph: KernelGraph,
  node: Node,
  specification: Variant,
): { property: string; explanation: Omit<Explanation, 'script'> } {
  const path = pathTo(node);
  const flaw = flawOf(node) ?? (node.mismatch === 'rest' ? causeOfRest(graph, node.vertex) : undefined);
  // A thread that has panicked or spins looks blocked, but no clause of the standard is to blame for that.
  const hasFailed = flaw?.property === 'no-panic' || flaw?.property === 'no-endless-loop';
  const forbidden = hasFailed ? undefined : forbiddenTraceOf(graph, path, specification);
  const trace = forbidden?.trace ?? (flawOf(node) && scriptOf(graph, path)) ?? stepwiseTrace(path);
  const seen = forbidden?.judgement.reason;
  const message =
    flaw === undefined
      ? (seen ?? describeMismatch(graph, node))
      : `${flaw.message}${seen === undefined ? '' : `. So ${seen}`}`;
  return {
    property: flaw?.property ?? refinement,
    explanation: { trace, story: storyOf(graph, path), message, clause: forbidden?.judgement.clause },
  };
}

/**
 * Gives the error to show for a step that threw, with the steps that led to the node and from there to the failing
 * step.
 */
export function explainFailure(graph: KernelGraph, node: Node, error: unknown): unknown {
  if (!(error instanceof ModelError)) return error;
  const { failed } = graph;
  const ways = new Map<Vertex, Edge[]>([[node.vertex, pathTo(node)]]);
  for (const [vertex, way] of ways) {
    const calls = vertex === node.vertex ? [...(vertex.calls?.values() ?? [])].flat() : [];
    for (const edge of [...(vertex.internal ?? []), ...calls])
      if (!ways.has(edge.to)) ways.set(edge.to, [...way, edge]);
  }
  const trace = stepwiseTrace(ways.get(failed?.from ?? node.vertex) ?? pathTo(node));
  if (failed !== null) {
    const { action, thread } = failed.step;
    const actor = graph.observed.names.threadName(thread!);
    trace.lines.push({ actions: [action.kind === 'call' ? action : { ...action, args: [actor] }] });
  }
  return error.after(trace);
}
