/** One straight-line C function for each process and thread. */
import { wordsOf } from '../../language/format';
import { signatureOf, type Call, type Trace } from '../../language/trace';
import { statementsFor } from './calls';
import type { Names } from './names';
import { indented } from './text';

function functionFor(thread: string, trace: Trace, names: Names, blocking: ReadonlySet<Call>): string[] {
  const isFirst = !thread.includes('.');
  const body = isFirst ? [] : ['me = actor;'];
  let cleanupHandlers = 0;
  let ended = false;
  // C defines a return from main as this exit. Another thread, or a handler's scope, cannot return there.
  const leave = (value: string): string =>
    isFirst && cleanupHandlers === 0 ? `return ${value};` : `exit(${value});`;
  for (const { actions, number } of trace.lines) {
    const call = actions.find((action): action is Call => action.kind === 'call' && action.actor === thread);
    if (call === undefined) continue;
    body.push(`turn(${number}); /* ${wordsOf(call).join(' ')} */`);
    if (blocking.has(call)) body.push('may_block();');
    body.push(...statementsFor(call, names, leave));
    if (call.name === 'pthread_cleanup_push') cleanupHandlers++;
    ended = signatureOf(call).result === 'nothing';
  }
  if (!ended) body.push('idle();');
  body.push(...Array<string>(cleanupHandlers).fill('pthread_cleanup_pop(0);'));
  if (cleanupHandlers > 0) body.push(isFirst ? 'return 0;' : 'return NULL;');
  const name = `run_${names.actor(thread)}`;
  return [
    isFirst ? `static int ${name}(void) {` : `static void *${name}(void *actor) {`,
    ...indented(body),
    '}',
  ];
}

/** `blocking` holds the calls that may block. */
export function actorFunctions(trace: Trace, names: Names, blocking: ReadonlySet<Call>): string[] {
  const functions = names.threads.map((thread) => functionFor(thread, trace, names, blocking));
  const prototypes = functions.slice(1).map(([heading]) => heading.replace(' {', ';'));
  return [prototypes, ...functions].map((lines) => lines.join('\n')).filter(Boolean);
}
