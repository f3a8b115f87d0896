/** The runs from which the suite is made, and what there is to look at after each of their calls. */
import { noResult } from '../../traces/results';
import type { Action, Observation } from '../../traces/trace';
import { logOf, threadLogOf } from '../../model/oracle/logs';
import { visibleLife } from '../../model/oracle/observations';
import type { RunOptions } from '../../model/oracle/options';
import { roomForAny } from '../../model/oracle/room';
import { Run } from '../../model/oracle/run';
import type { Variant } from '../../spec/variant';
import type { ObservationName } from '../../spec/vocabulary';

/** A script of the suite has the usual names, up to these. */
export const room = { processes: 6, threads: 3, childSignals: 8 };

export const emptyRun = (variant: Variant, options: RunOptions = {}): Run =>
  Run.start(variant, roomForAny(room, 3), { notesClauses: true, ...options });

export const observation = (name: ObservationName, subject: string): Observation =>
  name === 'returns'
    ? { kind: 'observation', name, actor: subject, args: [] }
    : { kind: 'observation', name, args: [subject] };

interface Survey {
  /** For each process, the states that `state` can show. */
  readonly lives: readonly string[];
  /** The looks at logs that have something in them. */
  readonly news: readonly Observation[];
}

const surveys = new WeakMap<Run, Survey>();

function surveyOf(run: Run): Survey {
  const known = surveys.get(run);
  if (known !== undefined) return known;
  const { observed, threads, processes } = run;
  const lives = processes.map(() => new Set<string>());
  const news = new Map<string, Observation>();
  const note = (name: ObservationName, subject: string): unknown =>
    news.set(`${name} ${subject}`, observation(name, subject));
  run.inEachState(() => {
    for (const name of threads) {
      if (threadLogOf(observed.names.thread(name)).result !== 0) note('returns', name);
    }
    processes.forEach((name, at) => {
      const process = observed.names.process(name);
      const { handled, effects } = logOf(process);
      lives[at].add(visibleLife(process));
      if (!handled.isEmpty) note('signals', name);
      if (handled.has('SIGCHLD')) note('siginfo', name);
      if (!effects.isEmpty) note('effects', name);
    });
  });
  const survey = {
    lives: lives.map((each) => [...each].sort().join()),
    news: [...news.values()],
  };
  surveys.set(run, survey);
  return survey;
}

/** The calls, and then a look at all that they changed, before a later line can hide it. */
export function callAndLook(run: Run, ...calls: Action[]): Run | null {
  const made = run.always(...calls);
  if (made === null) return null;
  const [before, { lives, news }] = [surveyOf(run).lives, surveyOf(made)];
  const changed = made.processes.filter((_, at) => lives[at] !== (before[at] ?? 'running'));
  return [...changed.map((name) => observation('state', name)), ...news].reduce((last, look) => {
    const next = last.always(look);
    // Which of several sleepers goes on may be open, and one that has died has nothing to tell.
    const isIdle = look.name === 'returns' && ['blocks', noResult, undefined].includes(next?.result);
    return next === null || isIdle ? last : next;
  }, made);
}
