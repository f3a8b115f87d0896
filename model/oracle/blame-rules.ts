/** Which clauses govern each thing that a line can show. */
import { match } from 'ts-pattern';
import { actorOf, processOf, resourceOf } from '../../traces/actions';
import { isErrno } from '../../traces/keywords';
import { reportIn, setDifference } from '../../traces/results';
import { signatureOf, type Action } from '../../traces/trace';
import { mayBlock, roleOf, sends, startsActor, traitsOf } from '../../traces/traits';
import type { ClauseId } from '../../spec/clauses';
import type { Effect, ResourceKind } from '../../spec/vocabulary';

export interface BlameRule {
  /**
   * The candidate clauses. The one that was cited last is blamed; among those cited during one line, the one listed
   * first.
   */
  readonly clauses: readonly ClauseId[];
  /** Only citations about this process count. */
  readonly about?: string;
  /**
   * Marks all the candidates, or the listed ones, as counting only where they acted, and not where their condition
   * was false.
   */
  readonly actedOnly?: true | readonly ClauseId[];
  /**
   * The clause to blame in place of `any-cause`, which every termination cites and which therefore explains little.
   */
  readonly instead?: ClauseId;
  /** The call's target. If that process is a zombie, or that group contains one, `zombie-is-a-process` is blamed. */
  readonly target?: string;
  /** The clause to blame if no candidate was cited. */
  readonly otherwise: ClauseId;
}

const certainly = (clause: ClauseId): BlameRule => ({ clauses: [], otherwise: clause });
const among = (clauses: ClauseId[], otherwise: ClauseId, about?: string): BlameRule => ({
  clauses,
  otherwise,
  about,
});

const continuations: ClauseId[] = ['orphaned-group-signalled', 'regrouping-may-signal'];
const hangups: ClauseId[] = ['master-hangup', 'foreground-hangup', ...continuations];
const dropping: ClauseId[] = ['no-signal-handlers'];
const selfSignals: ClauseId[] = ['abort-terminates', 'fault-terminates', 'broken-pipe'];

const releaseOf: Record<ResourceKind, ClauseId> = {
  terminals: 'terminal-released',
  pipes: 'descriptors-closed',
  files: 'record-locks-removed',
  descriptions: 'descriptors-closed',
  directories: 'directory-streams-closed',
  converters: 'conversion-descriptors-closed',
  catalogs: 'catalog-descriptors-closed',
  regions: 'mappings-removed',
  pools: 'typed-memory-unmapped',
  segments: 'segments-detached',
  semaphores: 'semadj-applied',
  namedSemaphores: 'named-semaphores-closed',
  unnamedSemaphores: 'unnamed-semaphores-destroyed',
  queues: 'queues-closed',
  disks: 'io-completes',
  traceStreams: 'trace-streams-shut-down',
  mutexes: 'mutex-owner-died',
};

const keptByExec: readonly ResourceKind[] = ['pipes', 'files', 'descriptions', 'semaphores'];

export const isDead = (state: string): boolean => ['zombie', 'gone', 'ended'].includes(state);

export function ofState(process: string, seen: string, allowed: readonly string[]): BlameRule {
  if (isDead(seen) && allowed.some(isDead)) {
    return among(['no-zombie', 'children-inherited', 'reaping-ends-lifetime', 'zombie'], 'zombie', process);
  }
  if (allowed.every(isDead))
    return {
      ...among(
        [
          ...(seen === 'stopped' ? continuations : []),
          ...hangups,
          ...selfSignals,
          'last-thread-exits',
          'caller-terminated',
          'signal-actions',
        ],
        'caller-terminated',
        process,
      ),
      actedOnly: true,
    };
  // If a process that should be stopped has died, a wrong SIGHUP is the likely cause, so `children-survive` is no
  // candidate.
  const survival: ClauseId[] = allowed.includes('running') ? ['children-survive'] : [];
  const alive: ClauseId[] = isDead(seen)
    ? [...survival, ...hangups, 'broken-pipe', 'last-thread-exits']
    : continuations;
  return among(
    [...alive, 'orphaned-stop-discarded', 'signal-actions'],
    isDead(seen) ? 'children-survive' : 'signal-actions',
    process,
  );
}

function ofSignals(process: string, signal: string, isExtra: boolean): BlameRule {
  // If no termination clause was cited, a SIGCHLD reports a stop or a continue, and `signal-actions` is blamed.
  const senders: ClauseId[] = match(signal)
    .with('SIGCHLD', (): ClauseId[] => ['wait-clears-sigchld', 'sigchld-sent', 'nocldwait-may-signal'])
    .with('SIGHUP', () => hangups)
    .with('SIGCONT', () => continuations)
    .otherwise(() => selfSignals);
  const ofIO: ClauseId[] = signal === 'SIGCHLD' ? [] : ['io-notification-suppressed'];
  return {
    ...among(
      [...(isExtra ? dropping : []), ...senders, ...ofIO, 'signal-actions'],
      'signal-actions',
      process,
    ),
    actedOnly: dropping,
  };
}

function ofReport(
  origin: Action,
  hadBlocked: boolean,
  caller: string,
  seen: string,
  allowed: readonly string[],
): BlameRule {
  const { child, change: kind, detail: value } = reportIn(origin, seen) ?? {};
  const allowedReports = allowed.flatMap((other) => reportIn(origin, other) ?? []);
  const sameChild = allowedReports.filter((report) => report.child === child);
  const exit = sameChild.find(({ change }) => change === 'exited');
  if (kind === 'exited' && exit !== undefined) {
    const wanted = Number(exit.detail);
    const whole = traitsOf(origin).family !== 'processes';
    const isCut = (wanted & 0xff) === (Number(value) & 0xff);
    if (isCut || Number(value) >>> 8 === (wanted & 0xff))
      return certainly(whole ? 'status-full-value' : 'status-low-byte');
  }
  if (sameChild.length > 0) {
    const ended = [kind, ...sameChild.map(({ change }) => change)].every(
      (how) => how === 'exited' || how === 'killed',
    );
    if (ended) return { ...among(selfSignals, 'status-generated', child), actedOnly: true };
    return among([...hangups, 'orphaned-stop-discarded', 'status-generated'], 'signal-actions', child);
  }
  if (child === 'unknown') return certainly('status-generated');
  if (origin.name === 'siginfo') return ofSignals(caller, 'SIGCHLD', seen !== 'none');
  if ((isErrno(seen) && seen !== 'ECHILD') || allowed.every((other) => isErrno(other) && other !== 'ECHILD'))
    return certainly('wait-selects-children');
  if (seen === 'blocks' && hadBlocked && allowed.includes('ECHILD')) {
    return among(['blocked-wait-echild', 'blocked-waiter-served'], 'wait-selects-children', caller);
  }
  if (seen === 'blocks' && hadBlocked && mayBlock(origin))
    return allowedReports.some(({ change }) => change === 'exited' || change === 'killed')
      ? certainly('blocked-waiter-served')
      : among(['blocked-waiter-served'], 'wait-selects-children', caller);
  if (kind === 'stopped' || kind === 'continued')
    return {
      ...among([...hangups, 'orphaned-stop-discarded'], 'wait-selects-children', child),
      actedOnly: true,
    };
  if (kind !== undefined)
    return among(
      ['status-discarded', 'reaping-ends-lifetime', 'children-inherited', 'children-survive'],
      'wait-selects-children',
      child,
    );
  if (seen === 'ECHILD' && (allowed.includes('none') || allowed.includes('blocks'))) {
    return among(hadBlocked ? ['blocked-wait-echild'] : [], 'wait-selects-children', caller);
  }
  if (allowedReports.length === 0)
    return among(allowed.includes('ECHILD') ? ['status-discarded'] : [], 'wait-selects-children');
  // When a wait fails to report a zombie, the zombie may still exist, so the clauses that create zombies are not
  // blamed.
  return {
    ...among(
      [...hangups, ...selfSignals, 'children-inherited'],
      'wait-selects-children',
      allowedReports[0].child,
    ),
    actedOnly: true,
  };
}

const forbiddenBy: Partial<Record<Effect, ClauseId>> = {
  flush: 'no-flush',
  fclose: 'streams-may-close',
  atexit: 'no-atexit',
  at_quick_exit: 'no-atexit',
};

function ofEffects(process: string, effect: string): BlameRule {
  const clause = forbiddenBy[effect as Effect] ?? 'no-thread-cleanup';
  return among(
    [
      clause,
      clause === 'no-thread-cleanup' ? 'last-thread-exits' : 'exit-runs-atexit',
      'abort-terminates',
      'exec-drops',
    ],
    clause,
    process,
  );
}

/**
 * Gives the rule that picks the clause to blame for a wrong result. `origin` is the action itself or, for
 * `returns`, the call that blocked.
 */
export function blameRuleFor(
  action: Action,
  origin: Action,
  seen: string,
  allowed: readonly string[],
  racing = false,
): BlameRule {
  const caller = processOf(actorOf(action) ?? '');
  const { ends, family, parameters = [] } = traitsOf(origin);
  const [subject] = action.args;
  if (
    action.kind === 'call' &&
    (seen === 'unfinished' || allowed.every((result) => result === 'unfinished'))
  ) {
    if (ends === 'thread') return certainly('last-thread-exits');
    if (ends === 'process')
      return among(family === 'abnormal' ? selfSignals : [], 'caller-terminated', caller);
    return {
      ...among([...hangups, 'broken-pipe', 'orphaned-stop-discarded'], 'signal-actions', caller),
      actedOnly: true,
    };
  }
  if (seen === 'EINTR' || allowed.every((result) => result === 'EINTR'))
    return certainly('handler-interrupts');
  const odd = () => setDifference(origin, seen, allowed)[0];
  const own = origin.kind === 'call' ? caller : subject;
  const { name } = origin;
  const form = signatureOf(origin).result;
  const isAbout = (result: string): boolean => seen === result || allowed.includes(result);

  // The first case that applies decides.
  if (form === 'state') return ofState(subject, seen, allowed);
  if (form === 'signals') return ofSignals(own, odd().member, odd().extra);
  if (form === 'effects') return ofEffects(subject, odd().member);
  if (form === 'report')
    return ofReport(origin, action.name === 'returns' || (racing && seen === 'blocks'), own, seen, allowed);
  if (family === 'times') return certainly('child-times-counted');
  if (family === 'exec') return certainly('exec-keeps');
  if (name === 'spin') return certainly('spinner-takes-signals');
  if (form === 'yes-no' && family === 'memory') {
    const instead = seen === 'yes' ? 'memory-locks-removed' : 'other-memory-locks-kept';
    return { ...among(['any-cause'], 'locked-pages-busy'), instead };
  }
  if (isAbout('data')) return certainly('pipe-data-kept');
  if (isAbout('EPIPE')) return certainly('broken-pipe');
  if (family === 'groups' && isAbout('EACCES')) return certainly('exec-fixes-group');
  if (name === 'lockers') {
    if (!odd().extra) return certainly('other-memory-locks-kept');
    return among(['memory-locks-removed', 'fork-inheritance'], 'memory-locks-removed', odd().member);
  }
  if (family === 'processes' && form === 'name')
    return among(['children-inherited'], 'fork-inheritance', caller);
  if (sends(origin) || (parameters[0] === 'process' && roleOf(origin) === 'asks')) {
    if (allowed.includes('ESRCH') && !isErrno(seen) && parameters[0] === 'process')
      return ofState(subject, 'zombie', ['gone']);
    if (isAbout('ESRCH'))
      return {
        ...certainly(parameters[0] === 'group' ? 'groups-and-sessions' : 'zombie-is-a-process'),
        target: subject,
      };
    const clause = sends(origin) ? 'signal-actions' : 'groups-and-sessions';
    return { ...certainly(clause), target: isErrno(seen) || seen === 'blocks' ? subject : undefined };
  }
  if (family === 'groups') return certainly('groups-and-sessions');
  if (family === 'handlers') return certainly('signal-actions');
  if (startsActor(origin) || family === 'subreaper') return certainly('fork-inheritance');
  if (family === 'segments' && allowed.includes('EINVAL') && seen !== 'EINVAL')
    return among(['segment-id-removed'], 'resource-calls');
  if (name === 'eventnames') return certainly('event-names-may-go');
  if (family === 'terminal') return among(['terminal-released'], 'controlling-terminal');

  const resource = resourceOf(origin);
  if (resource === undefined) return certainly('resource-calls');
  // If a termination or an exec came earlier, blame the clause that releases this kind of resource, even where
  // there was nothing to release: the system may have changed a resource that it should have left alone.
  const byExec = keptByExec.includes(resource.kind) ? 'exec-keeps' : 'exec-drops';
  const causes: ClauseId[] = ['any-cause', resource.kind === 'mutexes' ? 'ended-thread-may-release' : byExec];
  return { ...among(causes, 'resource-calls'), instead: releaseOf[resource.kind] };
}
