/** What one line changes that a program can see: in each process, and in the answers about each resource. */
import { processOf, resourceOf } from '../../../traces/actions';
import { membersIn } from '../../../traces/results';
import { isBlocked } from '../../../spec/calls/delivery';
import { calls } from '../../../spec/vocabulary';
import type { Run } from '../../../model/oracle/run';
import type { Answer } from '../questions/answers';
import { formOf } from './event';
import type { ScriptStep } from './step';

export interface Change {
  readonly process: string;
  /** `report` is what a parent learns of a child, and `wake` the end of a sleep on a resource. */
  readonly sort: 'end' | 'reap' | 'life' | 'adoption' | 'group' | 'signal' | 'report' | 'wake' | 'effect';
  readonly text: string;
  readonly topic: string;
  /** It is much like another change, and so is paired with fewer facts. */
  readonly isMinor?: boolean;
}

function inState({ before, after }: ScriptStep, process: string): Change[] {
  const [was, is] = [before.summary(process), after.summary(process)];
  const differs = (field: 'life' | 'parent' | 'group'): boolean =>
    is[field] !== undefined && was[field] !== undefined && is[field] !== was[field];
  const changes: Omit<Change, 'process'>[] = [];
  if (differs('life')) {
    const sort = was.life === 'zombie' ? 'reap' : is.isAlive ? 'life' : 'end';
    const ending = was.life === 'stopped' ? 'ends while stopped' : 'ends';
    const text = { reap: 'is reaped', life: is.life === 'stopped' ? 'stops' : 'continues', end: ending }[
      sort
    ];
    changes.push({ sort, text, topic: 'groups' });
  }
  if (differs('parent')) {
    const text = `is adopted ${was.life ? `${was.life} ` : ''}by ${is.parent === 'init' ? 'init' : 'a subreaper'}`;
    changes.push({ sort: 'adoption', text, topic: 'children' });
  }
  if (!is.isAlive) return changes.map((change) => ({ process, ...change }));
  if (differs('group'))
    changes.push({
      sort: 'group',
      text: is.group === process ? 'starts a group' : 'joins a group',
      topic: 'groups',
    });
  for (const signal of new Set([...was.pending, ...is.pending])) {
    if (was.pending.includes(signal) && !is.notPending.includes(signal)) continue;
    const text = `${is.pending.includes(signal) ? 'has' : 'no longer has'} ${signal} pending`;
    changes.push({ sort: signal === 'SIGCHLD' ? 'report' : 'signal', text, topic: signal, isMinor: true });
  }
  return changes.map((change) => ({ process, ...change }));
}

function inObservation({ after }: ScriptStep, { actions: [look], result }: Run): Change[] {
  if (look.kind !== 'observation' || result === undefined || look.name === 'state') return [];
  const process = processOf(look.actor ?? look.args[0]);
  if (look.name === 'returns') {
    const origin = after.lines
      .flatMap(({ actions }) => actions)
      .findLast(({ actor }) => actor === look.actor)!;
    const kind = resourceOf(origin)?.kind;
    // Sleepers on one resource may wait for opposite things.
    const direction = kind && origin.args[1] === '0' ? ' 0' : '';
    const text = `returns ${formOf(look, result)} from ${origin.name}${direction}`;
    const isMinor = kind === undefined && calls[origin.name].plainer !== undefined;
    return [{ process, sort: kind ? 'wake' : 'report', text, topic: kind ?? 'waits', isMinor }];
  }
  if (look.name === 'siginfo')
    return [{ process, sort: 'report', text: `is told ${formOf(look, result)}`, topic: 'SIGCHLD' }];
  return membersIn(look, result).map((member) =>
    look.name === 'signals'
      ? {
          process,
          sort: member === 'SIGCHLD' ? 'report' : 'signal',
          text: `handles ${member}`,
          topic: member,
        }
      : { process, sort: 'effect', text: `runs ${member}`, topic: 'effects' },
  );
}

/** It also counts as a change if a parent has a SIGCHLD handler, and is not told of its child's stop or continue. */
function missingNotices(step: ScriptStep, changes: readonly Change[]): Change[] {
  const looks = step.after.run.since(step.before.run).map(({ actions: [look] }) => look);
  return changes.flatMap(({ process: child, sort }): Change[] => {
    const process = step.before.summary(child).parent;
    if (sort !== 'life' || process === undefined || !step.after.run.callers.includes(process)) return [];
    const listens = step.read(
      (named) => named(process).caught.has('SIGCHLD') && !isBlocked(named(process), 'SIGCHLD'),
    );
    const isTold = looks.some(({ name, args }) => name === 'signals' && args[0] === process);
    return listens && !isTold
      ? [{ process, sort: 'report', text: 'is not told', topic: 'SIGCHLD', isMinor: true }]
      : [];
  });
}

export function changesIn(step: ScriptStep): Change[] {
  const { before, after } = step;
  const changes = [
    ...before.run.processes.flatMap((process) => inState(step, process)),
    ...after.run.since(before.run).flatMap((run) => inObservation(step, run)),
  ];
  return [...changes, ...missingNotices(step, changes)];
}

export function describeAnswer({ question, before, after }: Answer): string {
  const change = Number(after) - Number(before);
  if (before === after || Number.isNaN(change))
    return `${question.name} ${before === after ? 'still' : 'now'} gives ${formOf(question, after)}`;
  const size = Math.abs(change) > 1 ? ' by more than 1' : '';
  return `${question.name} ${change > 0 ? 'rises' : 'falls'}${size}${after === '0' ? ' to 0' : ''}`;
}
