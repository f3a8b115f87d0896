/** Reads text in the encodings in which people save it. */
import { isUtf8 } from 'node:buffer';
import { closeSync, openSync, readSync } from 'node:fs';
import { InputError } from '../../spec/errors';
import { limits, tooLarge } from './limits';
import { systemReason } from './system-reason';

const standardInput = 0;
const chunk = Buffer.allocUnsafeSlow(64 * 1024);

function readChunk(descriptor: number): number {
  for (;;) {
    try {
      return readSync(descriptor, chunk);
    } catch (error) {
      // A parent may hand over standard input in non-blocking mode.
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
    }
  }
}

/** Stops just past the limit, so that an endless pipe is refused as quickly as a large file. */
function readBytes(path: string): Buffer {
  const descriptor = path === '-' ? standardInput : openSync(path, 'r');
  try {
    const chunks: Buffer[] = [];
    for (let total = 0; total <= limits.fileBytes;) {
      const length = readChunk(descriptor);
      if (length === 0) break;
      chunks.push(Buffer.from(chunk.subarray(0, length)));
      total += length;
    }
    return Buffer.concat(chunks);
  } finally {
    if (path !== '-') closeSync(descriptor);
  }
}

/** The byte order that the start suggests: by a byte-order mark, or by the zero in each ASCII character. */
function suggestedOrder(start: string): 'le' | 'be' | undefined {
  if (start.startsWith('\xff\xfe')) return 'le';
  if (start.startsWith('\xfe\xff')) return 'be';
  if (/^(?:[^\0]\0){2}|^#\0/.test(start)) return 'le';
  return /^(?:\0[^\0]){2}|^\0#/.test(start) ? 'be' : undefined;
}

const asciiWordsIn = (text: string): number => text.match(/[a-z]{3}/gi)?.length ?? 0;

/** Noise on a serial line can look like the start of UTF-16, so the rest must read better that way too. */
function decodeUtf16(bytes: Buffer): string | undefined {
  const order = suggestedOrder(bytes.toString('latin1', 0, 64));
  if (order === undefined) return undefined;
  const text = new TextDecoder(`utf-16${order}`).decode(bytes);
  // The bytes of a Chinese or Japanese comment can be letters too, but they seldom make words with spaces between.
  const eightBit = bytes.toString('latin1').match(/[a-z]{3}[:|]? [!-~]/gi)?.length ?? 0;
  const hasAscii = /[\n -~]{2}/.test(text) || text.length < 2;
  return hasAscii && asciiWordsIn(text) >= eightBit ? text : undefined;
}

const utf8Sequence = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}/g;

function decodeEightBit(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString('utf8');
  // The grammar is ASCII, so the code page of a comment cannot change a verdict. Stray bytes are read as
  // Latin-1, and whatever is UTF-8 stays so: a file may have been through two editors.
  return bytes.toString('latin1').replace(utf8Sequence, (found) => Buffer.from(found, 'latin1').toString());
}

/** Text from bytes as people save them, without a byte-order mark or the end-of-file mark of DOS. */
export function decode(bytes: Buffer): string {
  const text = (decodeUtf16(bytes) ?? decodeEightBit(bytes)).replace(/^(?:\ufeff+|\xff\xfe|\xfe\xff)/, '');
  return text.endsWith('\x1a') ? text.slice(0, -1) : text;
}

/** The text of a file, or of standard input for `-`. Throws an `InputError`. */
export function readText(path: string): string {
  let bytes: Buffer;
  try {
    bytes = readBytes(path);
  } catch (error) {
    throw new InputError(`${path}: cannot read it: ${systemReason(error)}.`);
  }
  if (bytes.length > limits.fileBytes) throw new InputError(`${path}: ${tooLarge}`);
  return decode(bytes);
}
