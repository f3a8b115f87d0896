/** A run told for people: its steps, what each changed, and the process tree at the end. */
import type { Snapshot } from '../spec/declare/snapshot';

export interface StoryStep {
  /** As a line of a trace. An internal step starts with `*`. */
  line: string;
  changes: string[];
  /** It is an observation, or a statement of a kernel's code, so it is not numbered. */
  observes?: boolean;
  /** In the story of a kernel's code: the thread, and the `FILE:LINE`. Only a call's `line` is then one of a trace. */
  thread?: string;
  place?: string;
}

export interface Story {
  steps: StoryStep[];
  /** For a lasso: the index of the first step of the part that repeats for ever. */
  loopStart?: number;
  tree: string[];
}

const part = (snapshot: Snapshot | undefined, name: string): Snapshot => (snapshot?.[name] ?? {}) as Snapshot;

export function describeStatus({ kind, value = 0, signal }: Snapshot): string {
  return kind === 'exited' ? `exited ${value}` : [kind ?? 'none', signal].join(' ').trim();
}

function describeProcess(name: string, process: Snapshot, world: Snapshot): string {
  const notes = [`group ${process.group}`, `session ${process.session}`];
  if (process.life === 'zombie') notes.push(describeStatus(part(process, 'status')));
  if (process.pending) notes.push(`pending ${(process.pending as string[]).join(' ')}`);
  for (const thread of Object.values(part(process, 'threads')) as Snapshot[]) {
    if (thread.blockedIn) notes.push(`blocked in ${thread.blockedIn}`);
  }
  for (const [terminal, { session, foreground }] of Object.entries(part(world, 'terminals')) as [
    string,
    Snapshot,
  ][]) {
    if (session === name) notes.push(`controls ${terminal}`);
    if (foreground === process.group) notes.push('foreground');
  }
  return `${name} ${process.life} (${notes.join(', ')})`;
}

export function treeOf(world: Snapshot): string[] {
  const processes = (Object.entries(part(world, 'processes')) as [string, Snapshot][]).filter(
    ([, { life }]) => life,
  );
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

/** Book-keeping, and what the events of a step already tell. */
const untold =
  /^(life$|status$|owedHangup|owesContinued|outstanding|ending|pending|repeated|childSignals|resuming|threads|ignored|caught|noChild|owedContinue|formerForeground)/;

function fieldChanges(path: string, before: Snapshot, after: Snapshot): string[] {
  return [...new Set([...Object.keys(before), ...Object.keys(after)])].flatMap((field) => {
    const [was, is] = [before[field], after[field]];
    if (JSON.stringify(was) === JSON.stringify(is)) return [];
    const sample = is ?? was;
    if (typeof sample === 'object' && !Array.isArray(sample))
      return fieldChanges(`${path}.${field}`, part(before, field), part(after, field));
    const absent = typeof sample === 'number' ? 0 : typeof sample === 'boolean' ? false : 'none';
    return [`${path}.${field}: ${was ?? absent} → ${is ?? absent}`];
  });
}

function processChanges(name: string, before: Snapshot, after: Snapshot): string[] {
  if (before.life === undefined && after.life !== undefined) return [`${name} is born`];
  if (before.life !== undefined && after.life === undefined) return [`${name} is gone`];
  const lives: Record<string, string> = {
    running: `${name} continues`,
    stopped: `${name} stops`,
    dying: `${name} begins to terminate`,
    zombie: `${name} becomes a zombie (${describeStatus(part(after, 'status'))})`,
  };
  const rest = (process: Snapshot): Snapshot =>
    Object.fromEntries(Object.entries(process).filter(([field]) => !untold.test(field)));
  return [
    ...(before.life === after.life ? [] : [lives[after.life as string]]),
    ...(after.owedHangup && !before.owedHangup ? [`${name} is owed SIGHUP and SIGCONT`] : []),
    ...fieldChanges(name, rest(before), rest(after)),
  ];
}

export function changesBetween(before: Snapshot, after: Snapshot): string[] {
  const tables = new Set(['processes', ...Object.keys(before), ...Object.keys(after)]);
  return [...tables].flatMap((table) => {
    const [was, is] = [part(before, table), part(after, table)];
    const compare = table === 'processes' ? processChanges : fieldChanges;
    return [...new Set([...Object.keys(was), ...Object.keys(is)])].flatMap((name) =>
      compare(name, part(was, name), part(is, name)),
    );
  });
}

/** A column for each thread. A row has one thread, so a long one may run on into the next column. */
function formatInterleaving(steps: readonly StoryStep[]): string[] {
  const threads = [...new Set(steps.map(({ thread }) => thread!))];
  const columnWidth = threads.length > 3 ? 16 : 26;
  const paths = new Set(steps.flatMap(({ place }) => place?.replace(/:\d+$/, '') ?? []));
  const short = (place: string): string => place.replace(/^.*[\\/]/, '');
  const areDistinct = new Set([...paths].map(short)).size === paths.size;
  const places = steps.map(({ place = '' }) => (areDistinct ? short(place) : place));
  const width = Math.max(0, ...places.map(({ length }) => length));
  const bars = (count: number): string => '│'.padEnd(columnWidth).repeat(count);
  let calls = 0;
  return [
    `${' '.repeat(width + 6)}${threads.map((thread) => thread.padEnd(columnWidth)).join('')}`.trimEnd(),
    ...steps.map(({ line, thread, observes }, at) => {
      const number = observes ? '' : `${++calls}.`;
      return `${number.padStart(3)} ${places[at].padEnd(width)}  ${bars(threads.indexOf(thread!))}${line}`;
    }),
  ];
}

export function formatStory({ steps, loopStart, tree }: Story): string[] {
  if (steps[0]?.thread !== undefined)
    return [...formatInterleaving(steps), '', ...tree.map((line) => `    ${line}`)];
  const width = Math.max(0, ...steps.map(({ line }) => line.length));
  let calls = 0;
  const lines = steps.flatMap(({ line, changes, observes }, at) => [
    ...(at === loopStart ? ['    and then, over and over:'] : []),
    `${observes || line.startsWith('*') ? '   ' : `${++calls}.`.padStart(3)} ${line.padEnd(width)}   ${changes.join('; ')}`.trimEnd(),
  ]);
  return tree.length === 0 ? lines : [...lines, '', ...tree.map((line) => `    ${line}`)];
}
