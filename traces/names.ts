/** Checks that a name is introduced once, and before it is used. */
import { Mistake } from './files/source-error';
import { didYouMean } from '../spec/suggest';
import { callNames, calls, type Parameter } from '../spec/vocabulary';
import { processOf } from './actions';
import { nobodies, outcomes } from './keywords';
import { renameResult } from './results';
import { signatureOf, type Action } from './trace';
import { introducerOf, newcomerOf, type Newcomer } from './traits';
import { arrow } from './words';

type Kind = Newcomer['kind'];

/** Arguments follow the name, which is the first word only in an observation. */
const firstArgument = (action: Action): number => (action.kind === 'observation' ? 1 : 2);

/** The names that a trace has introduced so far. Each method throws a `Mistake`. */
export class Names {
  private readonly known: Record<Kind, Set<string>> = {
    process: new Set(['A']),
    thread: new Set(),
    pipe: new Set(),
  };

  private readonly disks = new Set<string>();

  checkUses(action: Action): void {
    this.resolve(action);
    if ('actor' in action && action.actor !== undefined) this.useThread(action.actor, 0);
    signatureOf(action).parameters.forEach((parameter, index) => {
      this.useArgument(parameter, action.args[index], firstArgument(action) + index);
    });
  }

  introduce(action: Action): void {
    const newcomer = newcomerOf(action);
    if (newcomer) this.add(newcomer.kind, newcomer.name, firstArgument(action));
  }

  checkResult(action: Action, words: readonly string[]): void {
    if (action.result === undefined) return;
    const named: string[] = [];
    renameResult(action, action.result, (name) => (named.push(name), name));
    for (const name of named) {
      if (this.known.process.has(name) || nobodies.find(name) || outcomes.find(name)) continue;
      this.use('process', name, words.indexOf(name, words.indexOf(arrow)), [
        ...nobodies.words,
        ...outcomes.words,
      ]);
    }
  }

  /** Words whose meaning depends on the names so far. */
  private resolve(action: Action): void {
    const [[parameter], [word]] = [signatureOf(action).parameters, action.args];
    if (parameter === 'who' && word.toLowerCase() === 'own' && !this.known.process.has(word))
      action.args[0] = 'own';
    if (parameter !== 'disks') return;
    const onPipes = callNames.find((name) => calls[name].form?.word === action.name);
    if (onPipes && this.known.pipe.has(word) && !this.disks.has(word)) {
      const meant = `${action.name} ${word}${calls[onPipes].form!.suffix}`;
      throw new Mistake(`"${word}" is a pipe, which is written by its end. Did you mean "${meant}"?`, 2);
    }
    this.disks.add(word);
  }

  private useArgument(parameter: Parameter, name: string, word: number): void {
    if (parameter === 'process' || parameter === 'group') this.use('process', name, word);
    if (parameter === 'who' && name !== 'any' && name !== 'own')
      this.use('process', name.replace('group:', ''), word, ['any', 'own']);
    if (parameter === 'thread' && name !== 'init') this.useThread(name, word);
    if (parameter === 'pipes' || parameter === 'pipe-end' || parameter === 'write-end')
      this.use('pipe', name.split('.')[0], word);
  }

  private useThread(name: string, word: number): void {
    const process = processOf(name);
    this.use('process', process, word);
    if (process !== name) this.use('thread', name, word);
  }

  private use(kind: Kind, name: string, word: number, alternatives: readonly string[] = []): void {
    if (this.known[kind].has(name)) return;
    // Any two one-letter names are one edit apart, so for those only a difference of case gets a hint.
    const candidates = [...this.known[kind], ...alternatives].filter(
      (other) => name.length > 2 || other.toLowerCase() === name.toLowerCase(),
    );
    const reason = `unknown ${kind} "${name}": no "${introducerOf(kind)}" on an earlier line introduces it.`;
    throw new Mistake(reason + didYouMean(name, candidates), word);
  }

  private add(kind: Kind, name: string, word: number): void {
    if (this.known[kind].has(name)) {
      throw new Mistake(`the name "${name}" is taken: it is never used for a second ${kind}.`, word);
    }
    this.known[kind].add(name);
  }
}
