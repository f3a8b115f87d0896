/** The entry of the thread in which the supervisor runs a command. */
import { Writable } from 'node:stream';
import { workerData } from 'node:worker_threads';
import { processConsole } from './process-console';
import { run } from './program';
import type { Interruptible } from './commands/session';
import type { CommandData } from './supervisor';

const { args, columns, searching, interrupted } = workerData as CommandData;
const console = processConsole(columns);

// A worker's own streams hold their text back until it yields. What a model logs must appear at once.
for (const [name, print] of Object.entries({ stdout: console.out, stderr: console.err })) {
  const stream = new Writable({
    write(chunk: Buffer, _encoding, done) {
      print(chunk.toString());
      done();
    },
  });
  Object.defineProperty(process, name, { value: stream });
}

const interruptible: Interruptible = (search, startedAt = 0) => {
  Atomics.store(searching, 0, 1);
  try {
    return search({ startedAt, interrupted });
  } finally {
    Atomics.store(searching, 0, 0);
  }
};

void run(args, console, interruptible).then((status) => {
  // Clears any progress line.
  console.err('');
  process.exitCode = status;
});
