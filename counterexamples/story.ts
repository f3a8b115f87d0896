/** A run told for people: its steps, what each changed, and the process tree at the end. */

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

/** Each thread has a column. A row is about one thread only, so a long row may run on into the next column. */
function formatInterleaving(steps: readonly StoryStep[]): string[] {
  const threads = [...new Set(steps.flatMap(({ thread }) => thread ?? []))];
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
      const column = thread === undefined ? 0 : threads.indexOf(thread);
      return `${number.padStart(3)} ${places[at].padEnd(width)}  ${bars(column)}${line}`;
    }),
  ];
}

export function formatStory({ steps, loopStart, tree }: Story): string[] {
  if (steps.some(({ thread }) => thread !== undefined))
    return [...formatInterleaving(steps), '', ...tree.map((line) => `    ${line}`)];
  const width = Math.max(0, ...steps.map(({ line }) => line.length));
  let calls = 0;
  const lines = steps.flatMap(({ line, changes, observes }, at) => [
    ...(at === loopStart ? ['    and then, over and over:'] : []),
    `${observes || line.startsWith('*') ? '   ' : `${++calls}.`.padStart(3)} ${line.padEnd(width)}   ${changes.join('; ')}`.trimEnd(),
  ]);
  return tree.length === 0 ? lines : [...lines, '', ...tree.map((line) => `    ${line}`)];
}
