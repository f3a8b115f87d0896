/** The ways in which one script is made from another. They know the language, and nothing of what a call does. */
import { processesOf, processOf, resourceOf, resourcesOf } from '../../../traces/actions';
import type { Call } from '../../../traces/trace';
import { forks, isEnding, mayBlock, namesIntroduced, startsActor } from '../../../traces/traits';
import { drawCall, pick, type Choose, type Scope } from '../../../model/random/draw';
import { callNames, calls, fatalSignals, signals, type CallName } from '../../../spec/vocabulary';
import {
  ancestry,
  fork,
  parentIn,
  renamed,
  starts,
  underNewRoot,
  withResource,
  type Example,
  type Script,
} from './script';

export type Edit = (example: Example, choose: Choose) => Script;

/** The calls of these families are drawn more often, since they set the circumstances of all the others. */
const usual = callNames.filter((name) =>
  ['processes', 'waitid', 'signals', 'handlers', 'groups'].includes(calls[name].family),
);

function drawAt(
  { script, subject }: Example,
  at: number,
  choose: Choose,
  given?: CallName | 'related',
): Call | undefined {
  const made = script.slice(0, at).flat();
  const processes = ['A', ...namesIntroduced(made, 'process')];
  const threads = [...processes, ...namesIntroduced(made, 'thread')];
  const near = ancestry(script, subject).slice(0, 2);
  const favoured = <T extends string>(names: T[]): T[] => [
    ...names,
    ...names.filter((name) => near.includes(processOf(name))),
  ];
  const families = script.flat().map(({ name }) => calls[name].family);
  const related = callNames.filter(
    (name) => families.includes(calls[name].family) && calls[name].family !== 'processes',
  );
  const known = resourcesOf(script.flat());
  const scope: Scope = {
    actor: pick(favoured(threads), choose),
    processes: favoured(processes),
    groups: favoured(processes),
    fresh: (kind) => [`new_${kind}${script.length}`],
    resources: (kind) => [
      ...(known.get(kind)?.keys() ?? []),
      ...(known.has(kind) && choose(4) > 0 ? [] : ['other']),
    ],
    signals: choose(2) ? signals : [pick(['SIGCHLD', 'SIGSTOP', 'SIGHUP', 'SIGCONT'] as const, choose)],
    numbers: (declared) => (choose(2) ? declared : declared.slice(0, 2)),
  };
  const onResources = related.filter((name) => !usual.includes(name));
  const nearest = [onResources, related, callNames].find((names) => names.length > 0)!;
  const names =
    given === 'related'
      ? nearest
      : pick([usual, callNames, nearest, usual.filter((name) => !calls[name].ends)], choose);
  return drawCall(given === undefined || given === 'related' ? pick(names, choose) : given, scope, choose);
}

function inserted(example: Example, at: number, choose: Choose, name?: CallName | 'related'): Script {
  const call = drawAt(example, at, choose, name);
  return call === undefined ? example.script : example.script.toSpliced(at, 0, [call]);
}

const insert: Edit = (example, choose) => inserted(example, choose(example.script.length), choose);

const insertRelated: Edit = (example, choose) =>
  inserted(example, choose(example.script.length), choose, 'related');

const append: Edit = (example, choose) => inserted(example, example.script.length, choose);

const remove: Edit = ({ script }, choose) => script.toSpliced(choose(script.length), 1);

/** The same call with other arguments, and mostly the same caller. */
const redraw: Edit = (example, choose) => {
  const at = choose(2) ? example.script.length - 1 : choose(example.script.length);
  const [old] = example.script[at];
  const call = startsActor(old) ? undefined : drawAt(example, at, choose, old.name);
  if (call === undefined) return example.script;
  const args = call.args.map((word, place) =>
    place < calls[old.name].parameters.length && choose(2) ? old.args[place] : word,
  );
  return example.script.with(at, [{ ...call, args, actor: choose(4) ? old.actor : call.actor }]);
};

const move: Edit = ({ script }, choose) => {
  const from = choose(script.length);
  return script.toSpliced(from, 1).toSpliced(choose(script.length), 0, script[from]);
};

const enders = callNames.filter((name) => calls[name].ends);
const sender = callNames.find((name) => `${calls[name].parameters}` === 'process,sent-signal')!;

function endingOf({ script, subject }: Example, choose: Choose): Call {
  const threads = [
    'A',
    ...namesIntroduced(script.flat(), 'process'),
    ...namesIntroduced(script.flat(), 'thread'),
  ];
  if (choose(2)) {
    const actor = choose(2) ? (parentIn(script, subject) ?? subject) : pick(threads, choose);
    return { kind: 'call', actor, name: sender, args: [subject, pick(fatalSignals, choose)] };
  }
  const name = pick(enders, choose);
  const actor =
    pick(
      threads.filter((each) => processOf(each) === subject),
      choose,
    ) ?? subject;
  return {
    kind: 'call',
    actor: calls[name].firstThreadOnly ? subject : actor,
    name,
    args: (calls[name].values ?? []).slice(0, 1).map(String),
  };
}

const endOtherwise: Edit = (example, choose) => [...example.script.slice(0, -1), [endingOf(example, choose)]];

const endSomeone: Edit = ({ script }, choose) => {
  const subject = pick(['A', ...namesIntroduced(script.flat(), 'process')], choose);
  return [...script, [endingOf({ script, subject }, choose)]];
};

/** Each line that passes the test is followed by its copy. The last stays last, unless `all`. */
function withCopies(script: Script, copy: (call: Call) => Call | undefined, all = false): Script {
  return script.flatMap((line, at) => {
    const second = all || at < script.length - 1 ? copy(line[0]) : undefined;
    return second ? [line, [second]] : [line];
  });
}

/** One becomes several: a process gets a twin, a resource a second, or a call is made by a new thread too. */
const twinProcess: Edit = ({ script }, choose) => {
  const name = pick(['A', ...namesIntroduced(script.flat(), 'process')], choose);
  const staysInGroup = choose(2) === 1;
  const twin = (call: Call): Call => {
    const copy = renamed(call, (each) => (each === name ? 'twin' : each));
    const group = calls[call.name].parameters.indexOf('group');
    return staysInGroup && group >= 0 ? { ...copy, args: copy.args.with(group, call.args[group]) } : copy;
  };
  // A has no parent to copy it, so it forks before its first call that may stop it.
  const at = script.findIndex(([call]) => call.actor === 'A' && (mayBlock(call) || isEnding(call)));
  if (name === 'A' && at >= 0) return script.toSpliced(at, 0, [fork('A', 'twin')], [twin(script[at][0])]);
  return withCopies(script, (call) => (processesOf(call).includes(name) ? twin(call) : undefined));
};

const twinResource: Edit = ({ script }, choose) => {
  const one = pick(
    script.flat().flatMap((call) => resourceOf(call) ?? []),
    choose,
  );
  const isOnIt = (call: Call): boolean =>
    resourceOf(call)?.kind === one?.kind && resourceOf(call)?.name === one?.name;
  const actor = choose(2) ? undefined : pick(['A', ...namesIntroduced(script.flat(), 'process')], choose);
  const twin = (call: Call): Call => withResource({ ...call, actor: actor ?? call.actor }, 'twin');
  return one ? withCopies(script, (call) => (isOnIt(call) ? twin(call) : undefined)) : script;
};

const byNewThread: Edit = ({ script }, choose) => {
  const sleepers = [...script.keys()].filter((at) => mayBlock(script[at][0]));
  const at = sleepers.length > 0 && choose(3) ? pick(sleepers, choose) : choose(script.length);
  const [call] = script[at];
  const start: Call = { kind: 'call', actor: call.actor, name: starts('new-thread'), args: ['twin'] };
  if (calls[call.name].firstThreadOnly) return script;
  return script.toSpliced(at, choose(2), [start], [{ ...call, actor: `${processOf(call.actor)}.twin` }]);
};

/** A process is forked by a go-between, which may end, so that the process is adopted. */
const interpose: Edit = ({ script, subject }, choose) => {
  const name = choose(2) ? subject : pick(['A', ...namesIntroduced(script.flat(), 'process')], choose);
  const at = script.findIndex(([call]) => forks(call) && call.args[0] === name);
  if (at < 0) return underNewRoot(script);
  const { actor } = script[at][0];
  const adopts = callNames.filter((each) => calls[each].family === 'subreaper' && choose(2));
  return script.toSpliced(
    at,
    1,
    ...adopts.map((each): Call[] => [{ kind: 'call', actor, name: each, args: [] }]),
    [fork(actor, 'between')],
    [fork('between', name)],
    ...(choose(4) ? [[{ kind: 'call', actor: 'between', name: enders[0], args: ['7'] } as Call]] : []),
  );
};

/** A call that may block, or a second end, races with the last. */
const race: Edit = (example, choose) => {
  const { script } = example;
  const [last] = script.at(-1)!;
  const at = script.findLastIndex(([call], place) => mayBlock(call) && place < script.length - 1);
  if (at >= 0 && choose(4)) return [...script.slice(0, -1).toSpliced(at, 1), [script[at][0], last]];
  return [...script.slice(0, -1), [endingOf(example, choose), last]];
};

// prettier-ignore
export const edits: readonly Edit[] = [
  insert, insert, insert, insert, insertRelated, insertRelated, insertRelated, insertRelated, append, append, append, remove, redraw, redraw, redraw, move,
  endOtherwise, endOtherwise, endSomeone, twinProcess, twinResource, byNewThread, interpose, race,
];

/** Without one line, or without one flag. */
export function simpler(script: Script): Script[] {
  const lessFlags = ([call, ...rivals]: readonly Call[]): Call[][] =>
    call.args.flatMap((word, at) =>
      calls[call.name].flags?.includes(word)
        ? [[{ ...call, args: call.args.toSpliced(at, 1) }, ...rivals]]
        : [],
    );
  return script.flatMap((line, at) => [
    script.toSpliced(at, 1),
    ...lessFlags(line).map((less) => script.with(at, less)),
  ]);
}
