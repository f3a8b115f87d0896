/** Which world's kernel code is running. */
import type { Services } from './services';

export const running = { services: null as Services | null };
