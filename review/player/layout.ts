/** Where each process, group and session of a frame stands in the picture. */
import { describeStatus, rowsOf } from '../../counterexamples/process-tree';
import type { Snapshot } from '../../spec/declare/snapshot';
import type { Frame } from './frames';

export interface Box {
  x: number;
  y: number;
  width: number;
  height: number;
}

export interface ProcessBox extends Box {
  name: string;
  life: string;
  parent: string;
  notes: string[];
  /** Generated or owed, and not yet delivered. */
  signals: string[];
  /** The height at which the arrows to its children run: below its whole row, and shared with no other parent. */
  lane: number;
}

export interface Layout extends Pick<Box, 'width' | 'height'> {
  sessions: (Box & { name: string; terminal?: string })[];
  groups: (Box & { name: string; orphaned: boolean; foreground: boolean })[];
  processes: ProcessBox[];
}

export const sizes = { width: 152, heading: 32, line: 18, gap: 12, label: 26, row: 64, lane: 6, top: 62 };

function describe(name: string, process: Snapshot): ProcessBox {
  const life = process.life as string;
  const listed = (field: string): string[] => (process[field] ?? []) as string[];
  const threads = rowsOf(process, 'threads').filter(([, thread]) => thread.exists);
  const blocked = new Set(threads.flatMap(([, thread]) => (thread.mask ?? []) as string[]));
  const ending = life === 'dying' ? process.ending : life === 'zombie' ? process.status : undefined;
  const notes = [
    ending && describeStatus(ending as Snapshot),
    threads.length > 1 && `${threads.length} threads`,
    ...threads.map(([, { blockedIn }]) => blockedIn && `blocked in ${blockedIn}`),
    ...listed('caught').map((signal) => `catches ${signal}`),
    ...listed('ignored').map((signal) => `ignores ${signal}`),
    ...[...blocked].map((signal) => `blocks ${signal}`),
    process.noChildWait && 'SA_NOCLDWAIT',
    process.subreaper && 'subreaper',
  ].filter((note) => typeof note === 'string');
  const signals = [
    ...[...listed('pending'), ...listed('repeated')].map((signal) => `${signal} pending`),
    process.owedHangup && 'SIGHUP owed',
    process.owedContinue && 'SIGCONT owed',
  ].filter((signal) => typeof signal === 'string');
  const height = sizes.heading + notes.length * sizes.line + signals.length * (sizes.line + 4) + 2;
  return {
    name,
    life,
    parent: String(process.parent),
    notes,
    signals,
    lane: 0,
    x: 0,
    y: 0,
    width: sizes.width,
    height,
  };
}

/** Sessions stand side by side, and so do the groups in each. A process stands one row below its parent. */
export function layoutOf({ snapshot, orphaned }: Frame): Layout {
  const { gap, label } = sizes;
  const rows = new Map(rowsOf(snapshot, 'processes').filter(([name, { life }]) => life && name !== 'init'));
  const processes = [...rows].map(([name, process]) => describe(name, process));
  const depthOf = (name: string, below: string[] = []): number =>
    rows.has(name) && !below.includes(name)
      ? 1 + depthOf(String(rows.get(name)!.parent), [...below, name])
      : -1;
  const top = sizes.top + 2 * label;
  const generations: ProcessBox[][] = [];
  for (const process of processes) (generations[depthOf(process.name)] ??= []).push(process);
  generations.reduce((y, generation) => {
    const bottom = y + Math.max(...generation.map(({ height }) => height));
    const parents = generation.filter(({ name }) => processes.some(({ parent }) => parent === name));
    for (const process of generation) process.y = y;
    parents.forEach((parent, at) => (parent.lane = bottom + sizes.row / 2 + at * sizes.lane));
    return bottom + sizes.row + (parents.length - 1) * sizes.lane;
  }, top);

  const split = (among: ProcessBox[], field: string): [string, ProcessBox[]][] => {
    const keyOf = ({ name }: ProcessBox): string => String(rows.get(name)![field]);
    return [...new Set(among.map(keyOf))]
      .sort()
      .map((key) => [key, among.filter((one) => keyOf(one) === key)]);
  };
  const around = (boxes: Box[]): Box => {
    const x = Math.min(...boxes.map((box) => box.x)) - gap;
    const y = Math.min(...boxes.map((box) => box.y)) - label;
    const width = Math.max(...boxes.map((box) => box.x + box.width)) + gap - x;
    return { x, y, width, height: Math.max(...boxes.map((box) => box.y + box.height)) + gap - y };
  };
  const terminals = rowsOf(snapshot, 'terminals');
  const layout: Layout = { sessions: [], groups: [], processes, width: 0, height: 0 };
  let left = 2;
  for (const [session, members] of split(processes, 'session')) {
    left += gap;
    const groups = split(members, 'group').map(([name, own]) => {
      for (const process of own) {
        const column = own.filter(({ y }) => y === process.y).indexOf(process);
        process.x = left + gap + column * (sizes.width + gap);
      }
      const box = around(own);
      const foreground = terminals.some(([, terminal]) => terminal.foreground === name);
      left += box.width + gap;
      const height = box.height + (foreground ? gap : 0);
      return { ...box, height, name, foreground, orphaned: orphaned.includes(name) };
    });
    const terminal = terminals.find(([, each]) => each.session === session)?.[0];
    layout.groups.push(...groups);
    layout.sessions.push({ ...around(groups), name: session, terminal });
    left += gap;
  }
  layout.width = Math.max(left - gap + 2, 204);
  layout.height = Math.max(sizes.top, ...layout.sessions.map(({ y, height }) => y + height + 2));
  return layout;
}
