/** Which world's kernel code is running. */
import type { Processor } from './processor';

export const running = { processor: null as Processor | null };
