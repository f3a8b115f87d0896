/* The trace language's spelling of the system's constants. */
#include "trace.h"

#include <sys/sem.h>

#define WORD(constant) {#constant, constant}
#define END {NULL, 0}

/* The words of a set stand in the order in which they are printed. */
const struct word signal_words[] = {WORD(SIGCHLD), WORD(SIGCONT), WORD(SIGHUP),  WORD(SIGKILL),
                                    WORD(SIGSTOP), WORD(SIGTERM), WORD(SIGTSTP), END};

const struct word effect_words[] = {{"at_quick_exit", AT_QUICK_EXIT}, {"atexit", ATEXIT}, {"cleanup", CLEANUP},
                                    {"destructor", DESTRUCTOR},       {"flush", FLUSH},   END};

const struct word disposition_words[] = {{"default", DEFAULT}, {"ignore", IGNORE}, {"catch", CATCH}, END};

const struct word flag_words[] = {WORD(SA_NOCLDWAIT), WORD(SA_NOCLDSTOP), WORD(WNOHANG),  WORD(WUNTRACED),
                                  WORD(WCONTINUED),   WORD(WEXITED),      WORD(WSTOPPED), WORD(WNOWAIT),
                                  WORD(SEM_UNDO),     WORD(IPC_NOWAIT),   END};

const struct word errno_words[] = {
    WORD(E2BIG),  WORD(EACCES),  WORD(EAGAIN), WORD(EBADF),  WORD(EBUSY),  WORD(ECHILD), WORD(EDEADLK),
    WORD(EEXIST), WORD(EFAULT),  WORD(EFBIG),  WORD(EIDRM),  WORD(EINVAL), WORD(EIO),    WORD(EMFILE),
    WORD(ENFILE), WORD(ENODEV),  WORD(ENOENT), WORD(ENOLCK), WORD(ENOMEM), WORD(ENOSPC), WORD(ENOSYS),
    WORD(ENOTTY), WORD(ENOTSUP), WORD(ENXIO),  WORD(EPERM),  WORD(EPIPE),  WORD(ERANGE), WORD(ESRCH),
    END};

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
  static const char *const words[] = {
      [RAN] = "->", [UNSUPPORTED] = "unsupported", [CANNOT_ACT] = "cannot", [BAD_INPUT] = "error", [HUNG] = "hung"};
  return words[verdict];
}
