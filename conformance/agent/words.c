/* The trace language's spelling of the system's constants. */
#include "trace.h"

#include <sys/sem.h>

#define WORD(constant) {#constant, constant}
#define END {NULL, 0}

/* The words of a set stand in the order in which they are printed. */
const struct word signal_words[] = {WORD(SIGCHLD), WORD(SIGCONT), WORD(SIGHUP),  WORD(SIGKILL),
                                    WORD(SIGSTOP), WORD(SIGTERM), WORD(SIGTSTP), END};

const struct word effect_words[] = {
    {"at_quick_exit", AT_QUICK_EXIT}, {"atexit", ATEXIT}, {"cleanup", CLEANUP},
    {"destructor", DESTRUCTOR},       {"flush", FLUSH},   END};

const struct word disposition_words[] = {{"default", DEFAULT}, {"ignore", IGNORE},  {"catch", CATCH},
                                         {"SIG_DFL", DEFAULT}, {"SIG_IGN", IGNORE}, END};

const struct word flag_words[] = {WORD(SA_NOCLDWAIT),
                                  WORD(SA_NOCLDSTOP),
                                  WORD(WNOHANG),
                                  WORD(WUNTRACED),
                                  WORD(WCONTINUED),
                                  WORD(WEXITED),
                                  WORD(WSTOPPED),
                                  WORD(WNOWAIT),
                                  WORD(SEM_UNDO),
                                  WORD(IPC_NOWAIT),
                                  END};

/* No trace sends these, but a faulty system may report them. */
const struct word other_signal_words[] = {
    WORD(SIGABRT), WORD(SIGALRM), WORD(SIGBUS),  WORD(SIGFPE),    WORD(SIGILL),  WORD(SIGINT),  WORD(SIGPIPE),
    WORD(SIGPROF), WORD(SIGQUIT), WORD(SIGSEGV), WORD(SIGSYS),    WORD(SIGTRAP), WORD(SIGTTIN), WORD(SIGTTOU),
    WORD(SIGURG),  WORD(SIGUSR1), WORD(SIGUSR2), WORD(SIGVTALRM), WORD(SIGXCPU), WORD(SIGXFSZ), END};

/* Any other error, such as ENOSYS or EMFILE, tells of a lack, and is no result. */
const struct word errno_words[] = {
    WORD(E2BIG),     WORD(EACCES),      WORD(EAGAIN), WORD(EBADF),   WORD(EBUSY),  WORD(ECANCELED),
    WORD(ECHILD),    WORD(EDEADLK),     WORD(EDOM),   WORD(EEXIST),  WORD(EFAULT), WORD(EFBIG),
    WORD(EIDRM),     WORD(EINPROGRESS), WORD(EINVAL), WORD(EIO),     WORD(EISDIR), WORD(ENODEV),
    WORD(ENOENT),    WORD(ENOEXEC),     WORD(ENOMEM), WORD(ENOTDIR), WORD(ENOTTY), WORD(ENXIO),
    WORD(EOVERFLOW), WORD(EPERM),       WORD(EPIPE),  WORD(ERANGE),  WORD(EROFS),  WORD(ESPIPE),
    WORD(ESRCH),     WORD(ETIMEDOUT),   END};

const struct word *find_word(const struct word *words, const char *text) {
  for (; words->text; words++)
    if (!strcasecmp(words->text, text)) return words;
  return NULL;
}

const char *word_for(const struct word *words, int value) {
  while (words->text && words->value != value) words++;
  return words->text;
}

unsigned bit_for(const struct word *words, int value) {
  for (int i = 0; words[i].text; i++)
    if (words[i].value == value) return 1u << i;
  return 0;
}

void format_set(char *result, const struct word *words, unsigned set) {
  strcpy(result, set ? "" : "none");
  for (int i = 0; words[i].text; i++) {
    if (!(set & 1u << i)) continue;
    if (*result) strcat(result, " ");
    strcat(result, words[i].text);
  }
}

const char *verdict_word(enum verdict verdict) {
  static const char *const words[] = {[RAN] = "->",
                                      [UNSUPPORTED] = "unsupported",
                                      [CANNOT_ACT] = "cannot",
                                      [BAD_INPUT] = "error",
                                      [HUNG] = "hung"};
  return words[verdict];
}
