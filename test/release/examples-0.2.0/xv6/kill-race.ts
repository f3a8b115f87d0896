// kill as the book has it, without the wait lock. A victim that has just looked at its mark in wait, and has
// yet to fall asleep, misses the wake-up and lives on until a child exits.
import { defineKernel } from 'exitspec';
import xv6, { mark } from './kernel';

export default defineKernel({
  ...xv6,
  name: 'xv6-kill-race',
  calls: { ...xv6.calls, kill: (_caller, victim) => mark(victim) },
});
