/**
 * Takes from the C files in prelude/ the parts that one test needs. There, a line `//: NAME...` starts a part,
 * which is taken if the rest of the test uses one of the names. A line that ends in `//? WORD` stays only if that
 * word is in use; with `//? !WORD`, only if it is not.
 */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { wordsIn } from './text';

interface Part {
  readonly names: readonly string[];
  readonly lines: readonly { code: string; condition?: string }[];
}

let parts: readonly Part[] | undefined;

function readParts(file: string): Part[] {
  // This file runs from dist/suites/c.
  const source = readFileSync(join(__dirname, '..', '..', '..', 'suites', 'c', 'prelude', file), 'utf8');
  const [, ...texts] = source.split(/^\/\/: /m);
  return texts.map((text) => {
    const [heading, ...lines] = text.trimEnd().split(/\r?\n/);
    const split = lines.map((line) => line.split(' //? '));
    return { names: heading.split(' '), lines: split.map(([code, condition]) => ({ code, condition })) };
  });
}

function preludeWith(used: ReadonlySet<string>): string {
  const holds = (condition = ''): boolean =>
    condition === '' || (condition.startsWith('!') ? !used.has(condition.slice(1)) : used.has(condition));
  const codeOf = ({ lines }: Part): string =>
    lines.flatMap(({ code, condition }) => (holds(condition) ? [code] : [])).join('\n');
  parts ??= ['common.c', 'processes.c', 'main.c'].flatMap(readParts);
  return parts
    .filter(({ names }) => names.some((name) => used.has(name)))
    .map(codeOf)
    .join('\n\n');
}

/** Calls and uses of a part, as against members, parameters and locals that share its name. */
function partsNamedIn(prelude: string): string[] {
  const plain = ['self', 'silence', 'signal_names', 'stream', 'heartbeat'];
  const code = prelude.replace(/^#define \w+/gm, '');
  return [...wordsIn(code, /(?<![.>\w])\w+(?=\()/g), ...wordsIn(code).filter((word) => plain.includes(word))];
}

/** `features` are words that the prelude's conditions ask about, beside those in the test's code. */
export function preludeFor(code: string, features: readonly string[]): string {
  const used = new Set(['PID', ...features, ...wordsIn(code, /(?<![.>\w])\w+/g)]);
  for (;;) {
    const prelude = preludeWith(used);
    const { size } = used;
    for (const word of partsNamedIn(prelude)) used.add(word);
    if (used.size === size) return prelude;
  }
}

const headers: Readonly<Record<string, readonly string[]>> = {
  'aio.h': ['aio_read'],
  'fnmatch.h': ['fnmatch'],
  'mqueue.h': ['mqd_t'],
  'poll.h': ['poll'],
  'pthread.h': ['pthread_t', 'pthread_exit', 'pthread_sigmask', 'pthread_key_t', 'pthread_cleanup_push'],
  'sched.h': ['sched_yield'],
  'semaphore.h': ['sem_t'],
  'sys/ioctl.h': ['ioctl'],
  'sys/sem.h': ['semget'],
  'sys/shm.h': ['shmget'],
};
const always = 'errno fcntl limits signal stdatomic stdio stdlib string sys/mman sys/wait time unistd';

export function headersFor(code: string): string[] {
  const words = new Set(wordsIn(code));
  const needed = Object.keys(headers).filter((header) => headers[header].some((word) => words.has(word)));
  return [...always.split(' ').map((name) => `${name}.h`), ...needed].sort();
}
