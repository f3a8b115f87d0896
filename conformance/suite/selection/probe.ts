/** A test ends by looking at everything that it has touched, so that it also catches faults that nobody has listed. */
import { processOf, resourcesOf } from '../../../traces/actions';
import { formatAction } from '../../../traces/format';
import { parseAction } from '../../../traces/parse';
import { actionsOf, type Call, type Trace } from '../../../traces/trace';
import { forks, observationsAfter, queryFor, traitsOf } from '../../../traces/traits';
import type { Variant } from '../../../spec/variant';
import { hasLine } from '../answers';
import { portableResults } from './behaviours';

const isLog = (name: string): boolean => name === 'signals' || name === 'siginfo' || name === 'effects';

/** The logs in which each process may have something, by its own calls or by inheritance. */
function logsOf(calls: readonly Call[]): Map<string, Set<string>> {
  const logs = new Map([['A', new Set<string>()]]);
  for (const call of calls) {
    const own = logs.get(processOf(call.actor))!;
    if (forks(call)) logs.set(call.args[0], new Set(own));
    for (const name of observationsAfter(call)) if (isLog(name)) own.add(name);
  }
  return logs;
}

export function withProbe(script: Trace, variant: Variant): Trace {
  const actions = actionsOf(script);
  const calls = actions.filter((action) => action.kind === 'call');
  const parents = new Map(calls.filter(forks).map(({ actor, args }) => [args[0], processOf(actor)]));
  const processes = ['A', ...parents.keys()];
  let { lines } = script;

  /** Adds the line if every conforming system gives it one result, which is worth having. A log may have several. */
  function ask(text: string, isWorthHaving: (result: string) => boolean = () => true): string | undefined {
    const action = parseAction(text);
    if (!hasLine(variant, action)) return undefined;
    const longer = [...lines, { actions: [action] }];
    const allowed = portableResults({ ...script, lines: longer }, variant).at(lines.length);

    if (allowed === undefined || (allowed.length > 1 && !isLog(action.name)) || !isWorthHaving(allowed[0][0]))
      return undefined;
    const lastChange = lines.findLastIndex(({ actions: [{ kind }] }) => kind !== 'observation');
    const since = lines.slice(Math.max(lastChange, 0));
    if (!since.some((line) => formatAction(line.actions[0]) === text)) lines = longer;
    return allowed[0][0];
  }

  if (script.mode === 'unsettled') ask('settle');
  for (const { actor } of calls.filter((call) => traitsOf(call).blocks))
    ask(`${actor} returns`, (result) => result !== 'unfinished');
  const states = new Map(processes.map((process) => [process, ask(`state ${process}`)]));
  for (const [process, logs] of logsOf(calls)) for (const log of logs) ask(`${log} ${process}`);

  const running = processes.filter((process) => states.get(process) === 'running');
  for (const [kind, names] of resourcesOf(actions)) {
    const question = queryFor(kind);
    for (const name of question === undefined ? [] : names.keys())
      running.findLast((process) => ask(`${process} ${question} ${name}`) !== undefined);
  }
  for (const process of running.filter((each) => each !== 'A'))
    ask(`${process} getppid`, (parent) => parent !== parents.get(process));
  for (const [child, parent] of parents) {
    if (states.get(child) !== 'zombie') continue;
    if (ask(`${parent} waitpid ${child} WNOHANG`, (result) => result.startsWith(`${child} `)))
      ask(`state ${child}`);
  }
  return { ...script, lines };
}
