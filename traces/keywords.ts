/** The keywords of the trace language, and their other spellings. */
import { didYouMean } from '../spec/suggest';
import {
  callNames,
  calls,
  dispositions,
  effects,
  internalSteps,
  observations,
  signals,
  type InternalName,
  type ObservationName,
  type Signal,
} from '../spec/vocabulary';
import type { Mode } from './trace';

/** A closed set of words, found in any case and given back in their one spelling. */
export class Keywords<Word extends string = string> {
  private readonly spellings = new Map<string, Word>();

  constructor(
    readonly words: readonly Word[],
    aliases: readonly (readonly [string, Word])[] = [],
  ) {
    for (const [alias, word] of aliases) this.spellings.set(alias.toLowerCase(), word);
    for (const word of words) this.spellings.set(word.toLowerCase(), word);
    // `_exit` and `_Exit` differ only in case, so an exact spelling wins.
    for (const word of words) this.spellings.set(word, word);
  }

  find(word: string): Word | undefined {
    return this.spellings.get(word) ?? this.spellings.get(word.toLowerCase());
  }

  hint(word: string): string {
    const few = this.words.length <= 8;
    return didYouMean(word, this.words) || (few ? ` Choose from: ${this.words.join(', ')}.` : '');
  }
}

const list = (text: string): string[] => text.trim().split(/\s+/);

function signalKeywords<Word extends string>(names: readonly Word[]): Keywords<Word> {
  return new Keywords(
    names,
    names.map((name) => [name.slice('SIG'.length), name]),
  );
}

export const callKeywords = new Keywords(callNames.filter((name) => !calls[name].form));
export const observationNames = new Keywords(Object.keys(observations) as ObservationName[]);
export const internalNames = new Keywords(Object.keys(internalSteps) as InternalName[]);
export const modes = new Keywords<Mode>(['settled', 'unsettled', 'stepwise']);
export const dispositionKeywords = new Keywords(dispositions, [
  ['SIG_DFL', 'default'],
  ['SIG_IGN', 'ignore'],
]);
export const states = new Keywords(['running', 'stopped', 'zombie', 'gone', 'ended']);
export const changes = new Keywords(['exited', 'killed', 'stopped', 'continued', 'ended']);
export const answers = new Keywords(['yes', 'no']);
export const effectNames = new Keywords(effects);
export const modelledSignals = signalKeywords(signals);
export const sentSignals = signalKeywords<Signal>(signals.filter((signal) => signal !== 'SIGCHLD'));

/** A faulty system can report any signal. One that has no name here goes by its number, as `SIG34`. */
export const realSignals = signalKeywords([
  ...signals,
  ...list(`SIGALRM SIGBUS SIGEMT SIGFPE SIGILL SIGINFO SIGIO SIGPOLL SIGPROF SIGPWR SIGSTKFLT SIGSYS SIGTRAP
    SIGTTIN SIGTTOU SIGURG SIGUSR2 SIGVTALRM SIGWINCH SIGXCPU SIGXFSZ SIGRTMIN SIGRTMAX`),
]);

const errnoNames = list(`E2BIG EACCES EADDRINUSE EADDRNOTAVAIL EAFNOSUPPORT EAGAIN EALREADY EBADF EBADMSG
  EBUSY ECANCELED ECHILD ECONNABORTED ECONNREFUSED ECONNRESET EDEADLK EDESTADDRREQ EDOM EDQUOT EEXIST EFAULT
  EFBIG EHOSTUNREACH EIDRM EILSEQ EINPROGRESS EINTR EINVAL EIO EISCONN EISDIR ELOOP EMFILE EMLINK EMSGSIZE
  EMULTIHOP ENAMETOOLONG ENETDOWN ENETRESET ENETUNREACH ENFILE ENOBUFS ENODATA ENODEV ENOENT ENOEXEC ENOLCK
  ENOLINK ENOMEM ENOMSG ENOPROTOOPT ENOSPC ENOSR ENOSTR ENOSYS ENOTCONN ENOTDIR ENOTEMPTY ENOTRECOVERABLE
  ENOTSOCK ENOTSUP ENOTTY ENXIO EOPNOTSUPP EOVERFLOW EOWNERDEAD EPERM EPIPE EPROTO EPROTONOSUPPORT EPROTOTYPE
  ERANGE EROFS ESOCKTNOSUPPORT ESPIPE ESRCH ESTALE ETIME ETIMEDOUT ETXTBSY EXDEV`);

/** An error that POSIX does not name goes by its number, as `errno 512`. */
export const isErrno = (result: string): boolean =>
  errnoNames.includes(result) || /^errno -?\d+$/.test(result);

/** The results that any call may carry. */
export const outcomes = new Keywords(
  ['ok', 'blocks', 'unfinished', ...errnoNames],
  [['EWOULDBLOCK', 'EAGAIN']],
);

/** Results that stand where a process name can. */
export const nobodies = new Keywords(['init', 'none', 'unknown']);

const otherReserved = new Keywords(['any', 'settle']);

/** Would this word, as a process name, give some line two meanings? */
export function isReserved(word: string): boolean {
  return [nobodies, outcomes, observationNames, modes, otherReserved].some((set) => set.find(word));
}
