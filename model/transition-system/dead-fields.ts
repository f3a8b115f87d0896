/**
 * Forgets what can make no difference to any later step of a scenario. The arguments are about the standard rules
 * and properties; test/model/transition-system/dead-fields.test.js puts each to every step of small worlds.
 */
import type { Call } from '../../traces/trace';
import { mayBlock, usesAny } from '../../traces/traits';
import { copyStatus, isAlive, noReport, type Process } from '../../spec/state';
import type { Variant } from '../../spec/variant';
import { calls } from '../../spec/vocabulary';

export type Forget = (process: Process) => void;

/** A report of a stop or a continue is read by a wait that asks for one, by what clears a SIGCHLD, and by an adopter that waits. */
function readsStopReports(patterns: readonly Call[], { options }: Variant): boolean {
  const has = (...words: string[]): boolean => patterns.some((call) => usesAny(call, words));
  const adopts = has('subreaper') || options.adopter.includes('ancestor');
  const waits = patterns.some((call) => calls[call.name].result === 'report' && mayBlock(call));
  return has('WUNTRACED', 'WSTOPPED', 'WCONTINUED', 'SIGCHLD') || (adopts && waits);
}

export function deadFields(patterns: readonly Call[], variant: Variant): Forget {
  const keepsReports = readsStopReports(patterns, variant);
  return (process) => {
    const { status } = process;
    if (!keepsReports && (status.kind === 'stopped' || status.kind === 'continued'))
      copyStatus(status, noReport);
    // It runs again only by a SIGCONT, which discards this.
    if (process.life === 'stopped') process.pending.delete('SIGSTOP');
    // A signal does nothing to a process that has begun to end.
    if (!isAlive(process)) process.owedHangup = process.owedContinue = false;
  };
}

/**
 * `resuming` only holds a process back from calls, so without it a process can do all that it could, and more.
 * A blocked call that it holds back would be an internal step, and would keep a state from being settled.
 */
export function widened(forget: Forget, patterns: readonly Call[]): Forget {
  if (patterns.some(mayBlock)) return forget;
  return (process) => {
    forget(process);
    process.resuming = false;
  };
}
