/**
 * Runs a command in a worker thread, while the main thread watches. A search never yields to the event loop, so
 * it cannot handle Ctrl-C itself. And a main thread whose heap is full aborts the process, whereas a worker's
 * death is an event that can be reported.
 */
import { writeSync } from 'node:fs';
import { join } from 'node:path';
import { isatty } from 'node:tty';
import { Worker } from 'node:worker_threads';
import { exitCodes } from './output/console';

export interface CommandData {
  readonly args: readonly string[];
  /** The width of the terminal, which a worker cannot ask for. */
  readonly columns: number | undefined;
  /** Set by the command while it has a search running that will stop and report on Ctrl-C. */
  readonly searching: Int32Array;
  /** Set by the supervisor on Ctrl-C. */
  readonly interrupted: Int32Array;
}

/** How long an interrupted search gets to print what it has covered. */
const graceMilliseconds = 3000;

const heapIsFull =
  'no verdict: the JavaScript heap is full. Allow more with NODE_OPTIONS=--max-old-space-size=MEGABYTES, or ask for less.';

const sharedCell = (): Int32Array => new Int32Array(new SharedArrayBuffer(4));

function giveUp(reason: string): void {
  try {
    writeSync(2, `${isatty(2) ? '\r\x1b[K' : ''}exitspec: ${reason}\n`);
  } finally {
    process.exit(exitCodes.noVerdict);
  }
}

export function runSupervised(args: readonly string[]): void {
  const data: CommandData = {
    args,
    columns: isatty(2) ? process.stderr.columns : undefined,
    searching: sharedCell(),
    interrupted: sharedCell(),
  };
  // The command writes to the descriptors itself. Piping its streams here would make them non-blocking.
  const streams = { stdout: true, stderr: true };
  new Worker(join(__dirname, 'command-thread.js'), { workerData: data, argv: [...args], ...streams })
    .on('exit', (status) => (process.exitCode = status))
    .on('error', (error: NodeJS.ErrnoException) =>
      giveUp(
        error.code === 'ERR_WORKER_OUT_OF_MEMORY'
          ? heapIsFull
          : `internal error, so no verdict: ${error.stack ?? error}`,
      ),
    );

  process.on('SIGINT', function onInterrupt() {
    // npm passes Ctrl-C on to a command that got it from the terminal too, so a second signal means nothing.
    if (Atomics.exchange(data.interrupted, 0, 1) !== 0) return;
    if (Atomics.load(data.searching, 0) !== 0) {
      setTimeout(() => giveUp('no verdict: interrupted by SIGINT.'), graceMilliseconds).unref();
    } else {
      // There is nothing to report, so the signal has its usual effect.
      process.off('SIGINT', onInterrupt);
      process.kill(process.pid, 'SIGINT');
    }
  });
}
