/** Notices when a model's files change. */
import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { sourcesOf } from './load';

const pollInterval = 150;

function stampOf(path: string): string {
  const stats = statSync(path, { throwIfNoEntry: false });
  return `${stats?.mtimeMs} ${stats?.size} ${stats?.ino}`;
}

/**
 * Yields now, and again whenever the model or a file that it imports has changed, also during the last turn.
 * It polls, since editors save by renaming, which a watch on the file itself would miss.
 */
export async function* changesTo(model: string): AsyncGenerator<void> {
  const files = new Set([resolve(model)]);
  const stamp = (): string => [...files].map(stampOf).join();
  for (;;) {
    // A model that does not load at present is still watched, with the files that it had.
    for (const source of sourcesOf(model)) files.add(source);
    const seen = stamp();
    yield;
    while (stamp() === seen) await sleep(pollInterval);
    await sleep(pollInterval);
  }
}
