/* Birth, death and waiting. */
#include "../calls.h"

/* A flag that the headers lack is 0, which makes a line with it unsupported. */
#ifndef WCONTINUED
#define WCONTINUED 0
#endif
#ifndef WUNTRACED
#define WUNTRACED 0
#endif

int give_status(struct call *call, pid_t pid, int status) {
  if (pid <= 0) return pid < 0 ? -1 : give(call, "none");
  if (footing.status != WORKS || has_ended(status)) post(&call->self->thread->collected, pid);
#ifdef WIFEXITED
  if (footing.status == WORKS) {
    if (WIFEXITED(status)) return give_report(call, pid, EXITED, WEXITSTATUS(status));
    if (has_ended(status)) return give_report(call, pid, KILLED, WTERMSIG(status));
#ifdef WIFCONTINUED
    if (WIFCONTINUED(status)) return give_report(call, pid, CONTINUED, 0);
#endif
    return give_report(call, pid, SUSPENDED, WSTOPSIG(status));
  }
#endif
  return give(call, "@%ld %s", (long)pid, trace.sends_signals ? "ended" : "exited");
}

static int calls_of_processes(struct call *call) {
  CALL(fork, "P", QUIET | BOOKKEEPING) {
    int child = call->argument[0];
    signal_mask mask;
    post(&threads[call->action->newborn].phase, STARTING);
    hold_signals(&mask); /* no handler may run in the child before it knows whose log to write */
    pid_t pid = fork();
    if (pid < 0) lacks(call, "fork");
    if (pid == 0) be_born(call->self, child);
    else hand_over_lifelines(child);
    if (pid > 0) post(&processes[child].pid, pid);
    release_signals(&mask);
    return 0;
  }

  CALL(_exit, "i", ENDS) _exit(call->argument[0]);

#ifndef FLOOR
  CALL(_Exit, "i", ENDS) return _Exit(call->argument[0]), -1;
#endif

  CALL(exit, "i", ENDS) exit(call->argument[0]);

  CALL(return, "i", ENDS) {
    /* The child of another thread has no main() to return from. C defines the return as this call. */
    if (!call->self->runs_main) exit(call->argument[0]);
    call->self->status = call->argument[0];
    return call->self->returning = true;
  }

#if HAS_EXEC
  CALL(exec, "", EXECS | BOOKKEEPING) return replace_image(call);
#endif

  CALL(subreaper, "", QUIET) {
    if (footing.subreaper == WORKS && become_subreaper()) return 0;
    return give_reason(call, UNSUPPORTED, "the system has no subreapers");
  }

  CALL(wait, "", MAY_BLOCK) {
    int status = 0;
    pid_t pid = wait(&status);
    if (pid < 0 && !errno) errno = ECHILD; /* on a system without errno, it fails for nothing else */
    return give_status(call, pid, status);
  }

#if HAS_WAITPID
  CALL(waitpid, "w", MAY_BLOCK, {WORD(WNOHANG), WORD(WUNTRACED), WORD(WCONTINUED)}) {
    int status = 0, who = call->action->variant;
    if (footing.status != WORKS && call->flags & ~WNOHANG)
      return give_reason(call, UNSUPPORTED, "wait gives no status");
    const pid_t ids[] = {
        [ONE_CHILD] = *call->id, [ANY_CHILD] = -1, [CHILD_IN_GROUP] = -*call->id, [CHILD_IN_OWN_GROUP] = 0};
    pid_t pid = waitpid(ids[who], &status, call->flags);
    return give_status(call, pid, status);
  }
#endif

#if HAS_SIGINFO
  CALL(waitid, "w", MAY_BLOCK,
       {WORD(WEXITED), WORD(WSTOPPED), WORD(WCONTINUED), WORD(WNOHANG), WORD(WNOWAIT)}) {
    static const idtype_t types[] = {
        [ONE_CHILD] = P_PID, [ANY_CHILD] = P_ALL, [CHILD_IN_GROUP] = P_PGID, [CHILD_IN_OWN_GROUP] = P_PGID};
    pid_t id = call->action->variant == CHILD_IN_OWN_GROUP ? group_of(0) : *call->id;
    siginfo_t info;
    memset(&info, 0, sizeof info);
    if (waitid(types[call->action->variant], (id_t)id, &info, call->flags) < 0) return -1;
    enum change change = change_for(info.si_code);
    if (change <= KILLED && !(call->flags & WNOWAIT)) post(&call->self->thread->collected, info.si_pid);
    return give_report(call, info.si_pid, change, info.si_status);
  }
#endif

  return NOT_HERE;
}
