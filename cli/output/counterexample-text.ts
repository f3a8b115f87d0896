/** Counterexamples, for people. */
import { formatStory } from '../../counterexamples/story';
import type { CheckReport, Counterexample } from '../../model/check/report';
import { standardProperties } from '../../properties';
import { clauses, type ClauseId } from '../../spec/clauses';
import { paint, type Console } from './console';
import { count, indent, wrap } from './layout';

function describeClause(id: string): string[] {
  const { section, text } = clauses[id as ClauseId];
  return wrap(`Clause ${id} (${section}): ${text}`);
}

const linesOf = ({ story }: Counterexample): string => story.steps.map(({ line }) => line).join();

/** One run often breaks several properties. With `isRepeat` its steps are not printed again. */
function counterexampleText(
  console: Console,
  found: Counterexample,
  isRepeat: boolean,
  savedAs?: string,
): string[] {
  const { property, way, expected, length, minimal, scenario, clause, seed } = found;
  const wayText = way && standardProperties.find(({ id }) => id === property)?.ways?.[way];
  const title = `${found.unseen ? 'Unseen counterexample' : expected ? 'Expected counterexample' : 'Counterexample'} to ${property}${wayText ? `: ${wayText}` : ''}`;
  const source = seed === undefined ? `the scenario ${scenario}` : `a random run, seed ${seed}`;
  const kind =
    minimal === 'shrunk'
      ? `shrunk until no step can be deleted (from ${source})`
      : seed === undefined
        ? `the shortest in ${source} (exhaustive search)`
        : `and no shorter run of these calls fails (from ${source})`;
  const mode = /^(stepwise|unsettled)$/m.exec(found.trace)?.[1];
  return [
    paint(console, expected ? 'strong' : 'bad', title),
    ...indent([
      `${count(length, 'call')}, ${kind}${mode ? `; the trace is ${mode}` : ''}`,
      ...(found.withoutDeviations
        ? ['It remains with the declared deviations taken out, so they do not account for it.']
        : []),
      ...(isRepeat ? ['Its steps are those above.'] : ['', ...formatStory(found.story), '']),
      ...wrap(
        `${found.message.replace(/^[a-z](?= )|^the /, (start) => start[0].toUpperCase() + start.slice(1))}.`,
      ),
      ...(clause === undefined ? [] : describeClause(clause)),
      ...(/-> ENOSYS\n$/.test(found.trace)
        ? ['If the kernel lacks this call, list it in the model under "unsupported".']
        : []),
      `Replay: ${found.replay}`,
      ...(savedAs === undefined ? [] : [`Saved as ${savedAs}`]),
    ]),
    '',
  ];
}

export function storiesText(
  console: Console,
  { counterexamples }: CheckReport,
  savedAs: ReadonlyMap<Counterexample, string>,
  isWanted: (found: Counterexample) => boolean,
): string[] {
  const wanted = counterexamples.filter(isWanted);
  return wanted.flatMap((found, at) =>
    counterexampleText(
      console,
      found,
      at > 0 && linesOf(wanted[at - 1]) === linesOf(found),
      savedAs.get(found),
    ),
  );
}
