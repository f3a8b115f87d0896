/* A parsed trace. It is complete before the first fork, so every test process has a copy. */
#ifndef TRACE_H
#define TRACE_H
#include "text.h"

enum {
  MAX_LINES = 100000,
  MAX_PROCESSES = 4096,
  MAX_THREADS = 8192,
  MAX_RESOURCES = 4096,
  MAX_RACERS = 16,
  MAX_NAME = 64,
  RESULT_SIZE = 2 * MAX_NAME + 64,
};

/* A resource's kind is the letter that stands for such a parameter in a signature. */
enum name_kind { PROCESS_NAME = 'p', THREAD_NAME = 'a', PIPE_NAME = 'x', TERMINAL_NAME = 't' };

struct name {
  int kind;
  int owner;  /* a thread's process, or a process's first thread */
  int parent; /* the process that forks this one */
  char *text;
};

struct names {
  struct name *items;
  int count;
};

enum trait {
  OBSERVATION = 1, /* answered by init, not by a test process */
  OF_ACTOR = 2,    /* an observation that has an actor */
  ENDS = 4,        /* does not return */
  MAY_BLOCK = 8,
  QUIET = 16,       /* cannot wake, stop or end anybody */
  BOOKKEEPING = 32, /* reads or changes the process's record of what it holds */
  IN_SESSION = 64,  /* needs A to lead its own session; unsupported where it cannot */
  OF_THREADS = 128, /* needs threads that work */
  SIGNALS = 256,    /* may send a signal that it does not name */
  /* These bear on the whole trace. */
  EXECS = 512,
  SPINS = 1024,
  WRITES = 2048,
  READS_TIMES = 4096,
  SEES_NAMELESS = 8192, /* asks whether an object without a name still exists */
  TELLS_INIT = 16384,   /* init has something to do for its resource afterwards */
};

struct word {
  const char *text;
  int value;
};
#define WORD(constant)                                                                                       \
  { #constant, constant }

struct signature {
  const char *name;
  /* A letter each: p process, g group, P new process, T new thread, w who, e pipe end or master, W write end,
     s signal, k signal to send, d disposition, i int, h short. Any other is a kind of resource. */
  const char *parameters;
  int traits;
  struct word flags[6];
};

enum who { ONE_CHILD, ANY_CHILD, CHILD_IN_GROUP, CHILD_IN_OWN_GROUP };
enum end { READ_END, WRITE_END, MASTER };
enum disposition { DEFAULT, IGNORE, CATCH };

struct action {
  struct signature signature;
  char *text;
  int actor;        /* a thread, or -1 */
  int resource;     /* the resource that it names, or -1 */
  int newborn;      /* the first thread of the process that it forks, or the thread that it starts, or -1 */
  int arguments[2]; /* numbers, signals, and indices of names */
  char ids[2];      /* 'p' or 'g' where an argument stands for the ID of a process or a group */
  int variant;      /* an enum who, or an enum end */
  int flags;
  bool signals, stops; /* it sends a signal; a stop signal */
};

/* How a line went. All but the first three end the trace. */
enum verdict {
  RAN,
  UNSEEN /* a result that this system does not show */,
  PASSED_OVER /* CANNOT_ACT in a lenient trace; its result is the actor's state, if any */,
  UNSUPPORTED,
  CANNOT_ACT,
  BAD_INPUT,
  HUNG
};

struct line {
  struct action *actions;
  int count;
  bool sets_mode; /* the line `unsettled` */
  char *comment;
};

struct trace {
  bool unsettled, lenient, has_actions, sends_signals, sends_stop_signals;
  int traits; /* of all its lines */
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
bool find_signature(const char *name, struct signature *signature);

/* words.c */
extern const struct word signal_words[], other_signal_words[], effect_words[], errno_words[];
bool tells_of_lack(int error);
enum { MOST_SIGNALS = 16 };
enum effect { AT_QUICK_EXIT, ATEXIT, CLEANUP, DESTRUCTOR, FLUSH, EFFECTS };
const struct word *find_word(const struct word *words, const char *text);
const char *word_for(const struct word *words, int value);
void add_word(char *set, const char *word);
const char *verdict_word(enum verdict verdict);

#endif
