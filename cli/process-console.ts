/** The console of the running process: its streams, colours and progress line. */
import { writeSync } from 'node:fs';
import { isatty } from 'node:tty';
import { systemReason } from '../traces/files/system-reason';
import { InputError } from '../spec/errors';
import type { Console } from './output/console';

const progressInterval = 100;

/** Writes synchronously, since a search never yields to the event loop. Gives false if the reader has gone. */
function write(descriptor: number, text: string): boolean {
  let bytes = Buffer.from(text);
  while (bytes.length > 0) {
    try {
      bytes = bytes.subarray(writeSync(descriptor, bytes));
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code !== 'EAGAIN') {
        // There is nowhere to tell of a failure of standard error.
        if (code === 'EPIPE' || descriptor === 2) return false;
        throw new InputError(`cannot write to standard output: ${systemReason(error)}.`);
      }
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);
    }
  }
  return true;
}

/** After a pipe has closed the command goes on in silence, so that it cleans up and its exit status is true. */
export function processConsole(columns?: number): Console {
  const capable = process.env.TERM !== 'dumb';
  const showsProgress = capable && isatty(2);
  let lastProgress = performance.now();
  let progressShown = false;
  const writer = (descriptor: number): ((text: string) => void) => {
    let open = true;
    return (text) => {
      if (progressShown) write(2, '\r\x1b[K');
      progressShown = false;
      open &&= write(descriptor, text);
    };
  };
  return {
    out: writer(1),
    err: writer(2),
    terminal: isatty(1),
    colours: capable && isatty(1) && !process.env.NO_COLOR,
    progress(text) {
      if (!showsProgress || performance.now() - lastProgress < progressInterval) return;
      lastProgress = performance.now();
      progressShown = write(2, `\r\x1b[K${text.slice(0, (columns || 80) - 1)}`);
    },
  };
}
