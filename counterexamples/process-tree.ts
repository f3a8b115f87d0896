/** Draws the processes of a state as a tree, each under its parent. */
import type { Snapshot } from '../spec/declare/snapshot';
import type { Status } from '../spec/state';

/** The rows of a table or a list, with their names. */
export const rowsOf = (snapshot: Snapshot, table: string): [string, Snapshot][] =>
  Object.entries(snapshot[table] ?? {}) as [string, Snapshot][];

export function describeStatus({ kind = 'none', value = 0, signal }: Partial<Status> = {}): string {
  return kind === 'exited' ? `exited ${value}` : [kind, signal].join(' ').trim();
}

function describeProcess(name: string, process: Snapshot, world: Snapshot): string {
  const notes = [`group ${process.group ?? 'none'}`, `session ${process.session ?? 'none'}`];
  if (process.life === 'zombie') notes.push(describeStatus(process.status as Snapshot));
  if (process.pending) notes.push(`pending ${(process.pending as string[]).join(' ')}`);
  for (const [, { blockedIn }] of rowsOf(process, 'threads')) {
    if (blockedIn) notes.push(`blocked in ${blockedIn}`);
  }
  for (const [terminal, { session, foreground }] of rowsOf(world, 'terminals')) {
    if (session === name) notes.push(`controls ${terminal}`);
    if (foreground === process.group) notes.push('foreground');
  }
  return `${name} ${process.life} (${notes.join(', ')})`;
}

export function treeOf(world: Snapshot): string[] {
  const processes = rowsOf(world, 'processes').filter(([, { life }]) => life);
  const below = (isChild: (parent: unknown) => boolean): string[] => {
    const children = processes.filter(([name, { parent }]) => name !== 'init' && isChild(parent));
    return children.flatMap(([name, process], at) => {
      const [branch, indent] = at === children.length - 1 ? ['└─ ', '   '] : ['├─ ', '│  '];
      return [
        branch + describeProcess(name, process, world),
        ...below((parent) => parent === name).map((line) => indent + line),
      ];
    });
  };
  const lost = below((parent) => !processes.some(([name]) => name === parent));
  return [
    'init',
    ...below((parent) => parent === 'init'),
    ...(lost.length > 0 ? ['(no parent)', ...lost] : []),
  ];
}
