/** A small test ends by asking about all that it has touched, so that it also catches faults that nobody has listed. */
import { processOf } from '../../../traces/actions';
import { formatAction } from '../../../traces/format';
import { parseAction } from '../../../traces/parse';
import { actionsOf, settle, type Action, type Trace } from '../../../traces/trace';
import { forks, observationsAfter, traitsOf } from '../../../traces/traits';
import type { Variant } from '../../../spec/variant';
import { ScriptNames } from '../../../model/random/names';
import { isAvailable } from '../../../model/semantics/patterns';
import { askedBy, isAboutResource, questions } from '../../../model/semantics/questions';
import { portableResults } from './behaviours';

const isLog = ({ name }: Action): boolean => name === 'signals' || name === 'siginfo' || name === 'effects';

export function withClosingLines(script: Trace, variant: Variant): Trace {
  const calls = actionsOf(script).filter((action) => action.kind === 'call');
  const names = ScriptNames.of(calls);
  const parents = new Map(calls.filter(forks).map(({ actor, args }) => [args[0], processOf(actor)]));
  let { lines } = script;

  /** Adds the line if every conforming system gives it one result, which is worth having. A log may have several. */
  function ask(action: Action, isWorthHaving: (result: string) => boolean = () => true): string | undefined {
    if (!isAvailable(action, variant)) return undefined;
    const longer = [...lines, { actions: [action] }];
    const allowed = portableResults({ ...script, lines: longer }, variant).at(lines.length);
    if (allowed === undefined || (allowed.length > 1 && !isLog(action)) || !isWorthHaving(allowed[0][0]))
      return undefined;
    const lastChange = lines.findLastIndex(({ actions: [{ kind }] }) => kind !== 'observation');
    const since = lines.slice(Math.max(lastChange, 0));
    if (!since.some((line) => formatAction(line.actions[0]) === formatAction(action))) lines = longer;
    return allowed[0][0];
  }

  /** Whether the process's own calls, or those that its ancestors made before it was forked, can fill the log. */
  function mayFill(log: string, process: string, end = calls.length): boolean {
    const own = calls.slice(0, end).filter(({ actor }) => processOf(actor) === process);
    const birth = calls.findIndex((call) => forks(call) && call.args[0] === process);
    const logs: string[] = own.flatMap(observationsAfter);
    return logs.includes(log) || (birth >= 0 && mayFill(log, parents.get(process)!, birth));
  }

  if (script.mode === 'unsettled') ask(settle);
  const states = new Map<string, string | undefined>();
  for (const look of names.observations.filter((each) => !isAboutResource(each))) {
    if (look.name === 'state') states.set(look.args[0], ask(look));
    else if (isLog(look) && mayFill(look.name, look.args[0])) ask(look);
    else if (calls.some((call) => call.actor === look.actor && traitsOf(call).blocks))
      ask(look, (result) => result !== 'unfinished');
  }
  const running = names.processes.filter((process) => states.get(process) === 'running');
  for (const query of questions(names, (each) => traitsOf(each).queries === true))
    running.findLast((process) => ask(askedBy(process, query)) !== undefined);
  for (const process of running.filter((each) => each !== 'A'))
    ask(parseAction(`${process} getppid`), (parent) => parent !== parents.get(process));
  for (const [child, parent] of parents) {
    if (states.get(child) !== 'zombie') continue;
    if (ask(parseAction(`${parent} waitpid ${child} WNOHANG`), (result) => result.startsWith(`${child} `)))
      ask(parseAction(`state ${child}`));
  }
  return { ...script, lines };
}
