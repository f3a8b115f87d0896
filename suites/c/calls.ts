/** The C statements that make each call of a trace. */
import { match } from 'ts-pattern';
import { processOf } from '../../language/actions';
import type { Call } from '../../language/trace';
import type { Names } from './names';
import { resourceIn } from './resources';

const report = (words: string, call: string): string => `REPORT(${call}, ${words});`;
const ok = (call: string): string => report('"ok"', call);
const orSkip = (failure: string): string => ok(`or_skip(${failure})`);
const flags = (words: readonly string[]): string => words.join(' | ') || '0';
const integer = (word: string): string => (word === '-2147483648' ? 'INT_MIN' : word);

function disposition([, action, ...more]: readonly string[]): string {
  const handler = { catch: '.sa_sigaction = handler', ignore: '.sa_handler = SIG_IGN' }[action];
  const all = action === 'catch' ? ['SA_SIGINFO', ...more] : more;
  const fields = [
    handler ?? '.sa_handler = SIG_DFL',
    ...(all.length > 0 ? [`.sa_flags = ${flags(all)}`] : []),
  ];
  return `&(struct sigaction){${fields.join(', ')}}`;
}

/** `leave` ends the process with a value, as a return from `main` does. */
export function statementsFor(call: Call, names: Names, leave: (value: string) => string): string[] {
  const { args } = call;
  const [first, second] = args;
  const it = resourceIn(call, names);
  const pid = (name: string): string => `PID(${names.actor(name)})`;
  const awaited = (any: string, group: (id: string) => string, child: (id: string) => string): string =>
    first === 'any' ? any : first.startsWith('group:') ? group(pid(first.slice(6))) : child(pid(first));
  const lock = (command: string, type: string): string =>
    `fcntl(${it}, ${command}, &LOCK(${type}, .l_len = 0))`;

  // prettier-ignore
  const statements = match<Call['name'], string | string[]>(call.name)
    .with('fork', () => [`if (fork_as(${names.actor(first)}) == 0)`, `  ${leave(`run_${names.actor(first)}()`)}`])
    .with('_exit', '_Exit', 'exit', 'quick_exit', (name) => `${name}(${integer(first)});`)
    .with('return', () => leave(integer(first)))
    .with('subreaper', () => orSkip('prctl(PR_SET_CHILD_SUBREAPER, 1UL, 0UL, 0UL, 0UL) != 0'))
    .with('kill', 'killpg', (name) => ok(`${name}(TARGET(${names.actor(first)}), ${second})`))
    .with('sigaction', () => ok(`sigaction(${first}, ${disposition(args)}, NULL)`))
    .with('block', 'unblock', (name) => ok(`with_errno(pthread_sigmask(SIG_${name.toUpperCase()}, only(${first}), NULL))`))
    .with('sigpending', () => report('list_pending()', 'sigpending(&pending)'))
    .with('wait', () => report('decode(value)', 'wait(&status)'))
    .with('waitpid', () => report('decode(value)', `waitpid(${awaited('-1', (id) => `-${id}`, String)}, &status, ${flags(args.slice(1))})`))
    .with('waitid', () => [
      'memset(&info, 0, sizeof info);',
      report('describe(info.si_pid, info.si_code, info.si_status)', `waitid(${awaited('P_ALL, 0', (id) => `P_PGID, ${id}`, (id) => `P_PID, ${id}`)}, &info, ${flags(args.slice(1))})`),
    ])
    .with('setsid', () => ok('setsid()'))
    .with('setpgid', () => ok(`setpgid(${pid(first)}, ${pid(second)})`))
    .with('getppid', 'getpgid', 'getsid', (name) => report('name_of(value)', `${name}(${args.map(pid).join()})`))
    .with('ctty', () => ok(`ioctl(${it}, TIOCSCTTY, 0)`))
    .with('tcsetpgrp', () => ['pthread_sigmask(SIG_BLOCK, only(SIGTTOU), NULL);', ok(`tcsetpgrp(${it}, ${pid(second)})`)])
    .with('tcgetpgrp', () => report('value > 1 && exists(-value) ? name_of(value) : "none"', `tcgetpgrp(${it})`))
    .with('pipe', () => orSkip(`pipe(${it}) != 0`))
    .with('close', () => ok(`close(take(&${it}[${first.endsWith('.r') ? 0 : 1}]))`))
    .with('read', () => report('value == 0 ? "eof" : "data"', `read(${it}[0], &(char){0}, 1)`))
    .with('setlk', () => ok(`locked(${lock('F_SETLK', 'F_WRLCK')})`))
    .with('setlkw', () => ok(lock('F_SETLKW', 'F_WRLCK')))
    .with('unlock', () => ok(lock('F_SETLK', 'F_UNLCK')))
    .with('getlk', () => ['lock = LOCK(F_WRLCK, .l_len = 0);', report('lock.l_type == F_UNLCK ? "none" : name_of(lock.l_pid)', `fcntl(${it}, F_GETLK, &lock)`)])
    .with('ofd_setlk', () => [
      `if (${it}.held < 0)`,
      `  ${it}.held = open(${it}.path, O_RDWR);`,
      ok(`kept_if_locked(&${it}.held, fcntl(${it}.held, F_OFD_SETLK, &LOCK(F_WRLCK, .l_len = 0)))`),
    ])
    .with('ofd_close', () => ok(`close(take(&${it}.held))`))
    .with('mmap', () => ok(`${it}.address ? 0 : map_shared(&${it}.address, shm_open(${it}.name, O_RDWR, 0))`))
    .with('munmap', () => [ok(`${it}.address ? munmap(${it}.address, 4096) : 0`), `${it}.address = NULL;`])
    .with('shm_unlink', () => ok(`shm_unlink(${it}.name)`))
    .with('mlock', () => ok(`mlock(${it}.address, 4096) == 0 ? 0 : ${it}.address || errno == EPERM ? or_skip(1) : -1`))
    .with('munlock', () => ok(`munlock(${it}.address, 4096)`))
    .with('mlockall', () => orSkip('mlockall(MCL_CURRENT) != 0'))
    .with('shmat', () => ok(`(${it}.address[${it}.count + 1] = shmat(${it}.id, NULL, 0)) == (void *)-1 ? -1 : ++${it}.count`))
    .with('shmdt', () => ok(`shmdt(${it}.count ? ${it}.address[${it}.count--] : NULL)`))
    .with('shm_rmid', () => ok(`shmctl(${it}.id, IPC_RMID, NULL)`))
    .with('shm_nattch', () => report('format("%ld", (long)segment.shm_nattch)', `shmctl(${it}.id, IPC_STAT, &segment)`))
    .with('semop', () => ok(`semop(${it}, &(struct sembuf){.sem_op = ${second}, .sem_flg = ${flags(args.slice(2))}}, 1)`))
    .with('setval', () => ok(`semctl(${it}, 0, SETVAL, (union semun_value){${integer(second)}})`))
    .with('semval', () => report('format("%ld", value)', `semctl(${it}, 0, GETVAL)`))
    .with('sem_open', () => ok(`${it}.held != SEM_FAILED || (${it}.held = sem_open(${it}.name, 0)) != SEM_FAILED ? 0 : -1`))
    .with('sem_close', () => [ok(`${it}.held == SEM_FAILED ? with_errno(EINVAL) : sem_close(${it}.held)`), `${it}.held = SEM_FAILED;`])
    .with('sem_unlink', () => ok(`sem_unlink(${it}.name)`))
    .with('mq_open', () => ok(`${it}.held != (mqd_t)-1 || (${it}.held = mq_open(${it}.name, O_RDWR)) != (mqd_t)-1 ? 0 : -1`))
    .with('mq_close', () => [ok(`mq_close(${it}.held)`), `${it}.held = (mqd_t)-1;`])
    .with('mq_notify', () => ok(`mq_notify(${it}.held, &(struct sigevent){.sigev_notify = SIGEV_NONE})`))
    .with('aio_read', () => ok(`${it}[0] < 0 ? with_errno(EBADF) : or_skip(aio_read(read_request(${it}[0])) != 0)`))
    .with('thread', () => {
      const thread = names.actor(`${processOf(call.actor)}.${first}`);
      return ok(`start_thread(${thread}, run_${thread})`);
    })
    .with('pthread_exit', () => ['thread_ends();', 'pthread_exit(NULL);'])
    .with('pthread_cleanup_push', () => ['pthread_cleanup_push(cleanup_handler, NULL);', 'report("ok");'])
    .with('pthread_setspecific', () => orSkip('pthread_key_create(&key, destructor) || pthread_setspecific(key, &key)'))
    .with('atexit', () => orSkip('atexit(exit_handler)'))
    .with('at_quick_exit', () => orSkip('at_quick_exit(quick_exit_handler)'))
    .with('fputs', () => orSkip('!open_stream() || fputs("text", stream) < 0'))
    .with(
      'opendir', 'closedir', 'iconv_open', 'iconv_close', 'catopen', 'catclose', 'typed_mmap', 'typed_munmap',
      'sem_init', 'sem_post', 'aio_write', 'write', 'posix_trace_create', 'posix_trace_shutdown',
      (name) => { throw new Error(`${name} is for models only`); },
    )
    .exhaustive();
  return [statements].flat();
}

/** What a system's headers may lack: the condition under which a test with this call compiles. */
export const compilesIf: Partial<Record<Call['name'], string>> = {
  subreaper: 'defined PR_SET_CHILD_SUBREAPER',
  ctty: 'defined TIOCSCTTY',
  ofd_setlk: 'defined F_OFD_SETLK',
  mq_open: '_POSIX_MESSAGE_PASSING > 0',
  mq_close: '_POSIX_MESSAGE_PASSING > 0',
  mq_notify: '_POSIX_MESSAGE_PASSING > 0',
  aio_read: '_POSIX_ASYNCHRONOUS_IO > 0',
};
