/* A parsed trace. It is complete before the first fork, so every test process has a copy. */
#ifndef TRACE_H
#define TRACE_H
#include "system.h"

enum {
  MAX_LINES = 100000,
  MAX_PROCESSES = 4096,
  MAX_THREADS = 8192,
  MAX_RESOURCES = 4096,
  MAX_RACERS = 16,
  MAX_NAME = 64,
  RESULT_SIZE = 2 * MAX_NAME + 64,
};

/* Each is also the letter that stands for such a parameter in a signature. */
enum resource_kind {
  TERMINAL = 't',
  PIPE = 'x',
  LOCKED_FILE = 'f',
  DESCRIPTION = 'l',
  REGION = 'r',
  SEGMENT = 'm',
  SEMAPHORE = 'v',
  NAMED_SEMAPHORE = 'n',
  QUEUE = 'q',
};

enum name_kind { PROCESS_NAME = 'p', THREAD_NAME = 'a' };

struct name {
  int kind;
  int owner; /* a thread's process, or a process's first thread */
  char *text;
};

struct names {
  struct name *items;
  int count;
};

enum trait {
  OBSERVATION = 1, /* answered by init, not by a test process */
  ENDS = 2,        /* does not return */
  MAY_BLOCK = 4,
  QUIET = 8,       /* cannot wake, stop or end anybody */
  BOOKKEEPING = 16 /* reads or changes the process's record of what it holds */
};

struct action;

struct signature {
  const char *name;
  /* A letter each: a resource_kind, p process or group, P new process, T new thread, w who, e pipe end,
     s signal, k signal to send, d disposition, i int, h short. */
  const char *parameters;
  int (*perform)(const struct action *action);
  int traits;
  const char *flags;
};

enum who { ONE_CHILD, ANY_CHILD, CHILD_IN_GROUP };
enum disposition { DEFAULT, IGNORE, CATCH };

struct action {
  const struct signature *signature;
  char *text;
  int actor;        /* a thread, or -1 */
  int resource;     /* the resource that it names, or -1 */
  int arguments[2]; /* numbers, signals, and indices of names */
  int variant;      /* an enum who, or the end of a pipe */
  int flags;
};

/* How a line went. All but RAN end the trace. */
enum verdict { RAN, UNSUPPORTED, CANNOT_ACT, BAD_INPUT, HUNG };

struct line {
  struct action *actions;
  int count;
  bool sets_mode; /* the line `unsettled` */
  char *comment;
};

struct trace {
  bool unsettled, has_actions, sends_stop_signals, uses_stream;
  struct line *lines;
  int count;
  struct names processes, threads, resources;
  /* Why the line after the last could not be taken; RAN if there was no such line. */
  enum verdict refusal;
  char reason[256];
};

extern struct trace trace;

/* trace.c */
void begin_trace(void);
void discard_trace(void);
bool set_mode(const char *word);
void add_line(char *text, bool damaged);
bool refuse(enum verdict verdict, const char *format, ...) LIKE_PRINTF(2);
int find_name(const struct names *names, int kind, const char *text);
int add_name(struct names *names, int kind, const char *text, int owner);
int add_process(const char *text);

/* parse.c */
bool parse_action(char *text, struct action *action);

/* vocabulary.c */
const struct signature *find_signature(const char *name);
bool is_model_only(const char *name);
bool is_named(const struct action *action, const char *name);

/* words.c */
struct word {
  const char *text;
  int value;
};
extern const struct word signal_words[], other_signal_words[], flag_words[], disposition_words[],
    effect_words[], errno_words[];
enum effect { ATEXIT, AT_QUICK_EXIT, CLEANUP, DESTRUCTOR, FLUSH };
const struct word *find_word(const struct word *words, const char *text);
const char *word_for(const struct word *words, int value);
/* A set has one bit for each position in `words`. */
unsigned bit_for(const struct word *words, int value);
void format_set(char *result, const struct word *words, unsigned set);
const char *verdict_word(enum verdict verdict);

#endif
