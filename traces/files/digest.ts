/** How exitspec knows a file of its own again. */
import { createHash } from 'node:crypto';

export const digestOf = (data: string | Uint8Array): string =>
  createHash('sha256').update(data).digest('hex');
