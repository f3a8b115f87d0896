/** Distinguishes a real call or signal that is not modelled from a typing error. */
import { distance } from 'fastest-levenshtein';
import { quote } from './files/source-error';
import { callKeywords, realSignals, type Keywords } from './keywords';
import { integerOf } from './words';

/** Real functions that lie close to a modelled call, in spelling or in purpose. */
const otherFunctions = new Set(
  `_fork vfork rfork fork1 clone clone3 posix_spawn posix_spawnp system popen pclose daemon execl execle execlp execv
  execve execvp fexecve exit_group wait3 wait4 wait6 raise tkill tgkill sigqueue pthread_kill signal sigprocmask
  pthread_sigmask sigsuspend sigwait sigwaitinfo pause sleep alarm getpid gettid getpgrp setpgrp getuid getgid setuid
  setgid nice prctl ptrace ioctl tcgetsid open creat dup dup2 pipe2 readv pread fread writev pwrite fwrite fclose
  fopen fflush puts fputc fcntl flock lockf link unlink poll select mmap2 mremap msync mlock2 munlockall shmget shmctl
  shm_open semget semctl sem_wait sem_trywait sem_destroy mq_send mq_receive mq_unlink aio_cancel pthread_create
  pthread_join pthread_detach pthread_cancel pthread_cleanup_pop pthread_getspecific readdir times getrusage`.split(
    /\s+/,
  ),
);

/** A typing error: one letter is wrong, or two are swapped. A long word may have more errors. */
function intendedWord(word: string, known: readonly string[]): string | undefined {
  const sorted = (text: string): string => [...text].sort().join('');
  const cost = (candidate: string): number => {
    const [one, other] = [word.toLowerCase(), candidate.toLowerCase()];
    return distance(one, other) - (sorted(one) === sorted(other) ? 1 : 0);
  };
  if (word.length > 80) return undefined;
  const best = known.reduce((least, candidate) => (cost(candidate) < cost(least) ? candidate : least));
  return cost(best) <= Math.max(1, word.length / 4) ? best : undefined;
}

export function whyNoCall(word: string): string {
  const [name] = word.split('(');
  if (otherFunctions.has(name.toLowerCase()))
    return `the call ${quote(name)} is not modelled. docs/traces.md lists those that are.`;
  if (name !== word && callKeywords.find(name))
    return `unknown call ${quote(word)}. Arguments follow "${name}" with spaces, not in brackets.`;
  const meant = intendedWord(word, [...callKeywords.words, 'returns']);
  const hint = meant
    ? `Did you mean "${meant}"?`
    : 'It is not modelled; docs/traces.md lists the calls that are.';
  return `unknown call ${quote(word)}. ${hint}`;
}

/** `what` names the signals that could stand here. */
export function whyNoSignal(word: string, allowed: Keywords, what: string): string {
  const choices = `Choose from: ${allowed.words.join(', ')}.`;
  const real = realSignals.find(word);
  if (real) return `the signal ${real} is not modelled. ${choices}`;
  if (integerOf(word) !== undefined)
    return `signals go by name, since their numbers differ between systems. ${choices}`;
  const stems = realSignals.words.map((name) => name.slice('SIG'.length));
  const stem = intendedWord(word.replace(/^SIG/i, ''), stems);
  const meant =
    (stem && allowed.find(stem)) ?? (/^SIG/i.test(word) ? undefined : intendedWord(word, allowed.words));
  return `expected ${what}, not ${quote(word)}. ${meant ? `Did you mean "${meant}"?` : choices}`;
}
