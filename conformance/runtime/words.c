/* The trace language's spelling of the system's constants. */
#include "trace.h"

/* The words of a set stand in the order in which they are printed. */
const struct word effect_words[] = {
    {"at_quick_exit", AT_QUICK_EXIT}, {"atexit", ATEXIT}, {"cleanup", CLEANUP},
    {"destructor", DESTRUCTOR},       {"flush", FLUSH},   {NULL, 0}};

#if HAS_SIGNALS
const struct word signal_words[MOST_SIGNALS] = {
    WORD(SIGABRT), WORD(SIGCHLD), WORD(SIGCONT), WORD(SIGHUP),  WORD(SIGINT),  WORD(SIGKILL), WORD(SIGPIPE),
    WORD(SIGQUIT), WORD(SIGSEGV), WORD(SIGSTOP), WORD(SIGTERM), WORD(SIGTSTP), WORD(SIGUSR1), {NULL, 0}};

/* No trace sends these, but a faulty system may report them. */
const struct word other_signal_words[] = {WORD(SIGALRM), WORD(SIGBUS),  WORD(SIGFPE),  WORD(SIGILL),
                                          WORD(SIGPROF), WORD(SIGSYS),  WORD(SIGTRAP), WORD(SIGTTIN),
                                          WORD(SIGTTOU), WORD(SIGURG),  WORD(SIGUSR2), WORD(SIGVTALRM),
                                          WORD(SIGXCPU), WORD(SIGXFSZ), {NULL, 0}};
#else
const struct word signal_words[] = {{NULL, 0}}, other_signal_words[] = {{NULL, 0}};
#endif

/* Such an error is no result. Any other is, by its number if it has no word. */
bool tells_of_lack(int error) {
  static const int errors[] = {
    0,
    EMFILE,
    ENFILE,
    ENOSPC,
    ENOSYS,
#if defined ENOTSUP && defined EOPNOTSUPP && defined ENOLCK && defined EDQUOT && defined ENOBUFS
    ENOTSUP,
    EOPNOTSUPP,
    ENOLCK,
    EDQUOT,
    ENOBUFS,
    ENAMETOOLONG
#endif
  };
  for (int i = 0; i < COUNT(errors); i++)
    if (errors[i] == error) return true;
  return false;
}

const struct word errno_words[] = {
    WORD(E2BIG),     WORD(EACCES),  WORD(EAGAIN), WORD(EBADF),       WORD(EBUSY),     WORD(ECHILD),
    WORD(EDOM),      WORD(EEXIST),  WORD(EFAULT), WORD(EFBIG),       WORD(EINTR),     WORD(EINVAL),
    WORD(EIO),       WORD(EISDIR),  WORD(ENODEV), WORD(ENOENT),      WORD(ENOEXEC),   WORD(ENOMEM),
    WORD(ENOTDIR),   WORD(ENOTTY),  WORD(ENXIO),  WORD(EPERM),       WORD(EPIPE),     WORD(ERANGE),
    WORD(EROFS),     WORD(ESPIPE),  WORD(ESRCH),
#if defined ECANCELED && defined EIDRM && defined EOVERFLOW
    WORD(ECANCELED), WORD(EDEADLK), WORD(EIDRM),  WORD(EINPROGRESS), WORD(EOVERFLOW), WORD(ETIMEDOUT),
#endif
    {NULL, 0}};

const struct word *find_word(const struct word *words, const char *text) {
  for (; words->text; words++)
    if (is_like(words->text, text)) return words;
  return NULL;
}

const char *word_for(const struct word *words, int value) {
  while (words->text && words->value != value) words++;
  return words->text;
}

/* A set starts as "none". */
void add_word(char *set, const char *word) {
  if (!strcmp(set, "none")) *set = '\0';
  strcat(strcat(set, *set ? " " : ""), word);
}

const char *verdict_word(enum verdict verdict) {
  static const char *const words[] = {
      [RAN] = "->",          [UNSEEN] = "unseen", [UNSUPPORTED] = "unsupported", [CANNOT_ACT] = "cannot",
      [BAD_INPUT] = "error", [HUNG] = "hung"};
  return words[verdict];
}
