/** The small worlds in which a kernel's code is searched. Any calls may overlap, so they are smaller than the standard ones. */
import { formatAction } from '../../traces/format';
import { parseAction } from '../../traces/parse';
import type { Call } from '../../traces/trace';
import type { Variant } from '../../spec/variant';
import { fatalSignals } from '../../spec/vocabulary';
import { isAvailable, patternsOf } from '../semantics/patterns';
import { fork, type Scenario } from '../semantics/scenarios/scenario';
import { standardScenarios } from '../semantics/scenarios/standard';

/** A call of a scenario. From a list of alternatives, the first that the kernel implements is used. */
type Choice = string | readonly string[];

const exit = 'P _exit 1';
const thread = 'P thread t';
const wait = ['P wait', 'P waitpid any', 'P waitid any WEXITED'];
const poll = ['P waitpid any WNOHANG', 'P waitid any WEXITED WNOHANG'];
const kill = ['SIGKILL', ...fatalSignals].map((signal) => `P kill Q ${signal}`);

interface Plan extends Omit<Scenario, 'calls'> {
  /** The calls that the scenario is about. It is left out if the kernel has none of them. */
  readonly about: readonly Choice[];
  readonly calls: readonly Choice[];
}

// prettier-ignore
const plans: readonly Plan[] = [
  {
    id: 'racing-exits',
    description: 'Parents and children fork, end and wait at once, and orphans pass to init.',
    processes: 4, maxCalls: 5, about: [fork], calls: [exit, wait, 'P getppid'],
  },
  {
    id: 'racing-kills',
    description: 'A process is killed while it forks, waits or ends.',
    processes: 3, maxCalls: 4, about: [kill], calls: [fork, exit, wait],
  },
  {
    id: 'racing-waits',
    description: 'A parent waits for one child, polls or only looks, while its children end.',
    processes: 3, maxCalls: 5,
    about: [['P waitpid Q', 'P waitid Q WEXITED'], poll, 'P waitid any WEXITED WNOWAIT'], calls: [fork, exit],
  },
  {
    id: 'racing-waiters',
    description: 'Two threads wait for one child.',
    processes: 2, threads: 2, maxCalls: 5, about: [thread], calls: [fork, exit, wait],
  },
  {
    id: 'racing-threads',
    description: 'Threads leave one by one, while their process exits or is killed.',
    processes: 2, threads: 2, maxCalls: 4, about: [thread], calls: [fork, exit, 'P _exit 2', kill, 'P pthread_exit'],
  },
  {
    id: 'exit-values',
    description: 'An exit value too large for the status, and every way of asking for it.',
    processes: 2, maxCalls: 4, about: [fork], calls: ['P _exit 0x10107', 'P wait', 'P waitpid Q', 'P waitid Q WEXITED', 'P kill Q 0'],
  },
];

/**
 * Normalises a call for comparison: every process gets the same name, and every way to exit becomes `exit`, without
 * a value.
 */
const kindOf = (text: string): string =>
  text.replace(/ (_?exit|_Exit|return|quick_exit) .*/, ' exit').replace(/\b[PQG]\b/g, 'P');

/**
 * Gives the scenarios above, and each standard scenario that adds a call of the kernel which no earlier one covers.
 */
export function kernelScenarios(variant: Variant): Scenario[] {
  const available = (choices: readonly Choice[]): string[] =>
    choices.flatMap(
      (choice) => [choice].flat().find((text) => isAvailable(parseAction(text) as Call, variant)) ?? [],
    );
  const scenarios: Scenario[] = plans
    .filter(({ about }) => available(about).length > 0)
    .map(({ about, calls, ...bounds }) => ({
      ...bounds,
      compared: [1, 1],
      calls: available([...about, ...calls]),
    }));
  for (const scenario of standardScenarios.filter(({ liveness }) => !liveness)) {
    const { id, description, processes, threads, maxCalls } = scenario;
    const covered = [...scenarios.flatMap(({ calls }) => calls), ...wait, ...poll].map(kindOf);
    const calls = patternsOf(scenario, variant).map(formatAction);
    if (calls.every((text) => covered.includes(kindOf(text)))) continue;
    const bounds = { processes: Math.min(processes, 3), threads, maxCalls: Math.max(4, maxCalls - 2) };
    scenarios.push({ id, description, ...bounds, calls });
  }
  return scenarios;
}
