/* How a line of the trace language is defined. A file in calls/ has one function, with a paragraph for each
   line and for each kind of resource. That paragraph is all that a new one needs. */
#ifndef CALLS_H
#define CALLS_H
#include "settle.h"

/* Not shared: fork copies this record just as it copies what the record describes. */
struct resource {
  char lack[80];      /* why it could not be created, or nothing */
  int index;          /* in trace.resources */
  int id;             /* of a System V object */
  int descriptors[3]; /* -1 where the process holds none, so that the system gives EBADF */
  void *address;
};

/* A test thread's own state. */
struct actor {
  struct thread *thread;
  bool runs_main; /* main() is on its stack */
  bool wants_cleanup, returning;
  int status; /* what main() returns */
};

struct call {
  enum {
    LOOK_UP,
    LOOK_UP_IN_ANY_CASE,
    PERFORM,
    CREATE_RESOURCE,
    FOLLOW_CALL,
    RENEW_RESOURCE,
    REMOVE_RESOURCE,
    BEGIN_LIFE,
    END_CALL,
    CLEAN_UP
  } job;
  const char *name;
  struct signature *found;

  const struct action *action;
  const int *argument;
  pid_t id[2]; /* of the arguments that are processes or groups */
  int flags;
  struct resource *resource;
  struct actor *self;

  enum verdict verdict; /* unless it is RAN, `result` is the reason */
  char result[RESULT_SIZE];
};

/* Like a system call, a paragraph returns -1 and sets errno on failure. Otherwise the result is `ok`, or what
   it has written with give(). After the name come the rest of a struct signature. */
#define CALL(word, ...) if (is_wanted(call, &(struct signature){.name = #word, .parameters = __VA_ARGS__}))
/* init creates each resource before the first fork, and removes it afterwards. */
#define CREATE(letter) if (is_for(call, CREATE_RESOURCE, letter))
#define REMOVE(letter) if (is_for(call, REMOVE_RESOURCE, letter))
/* init's part after a call that TELLS_INIT, and a new image's part after an exec, which clears `address`. */
#define AFTER_CALL(letter) if (is_for(call, FOLLOW_CALL, letter))
#define AFTER_EXEC(letter) if (is_for(call, RENEW_RESOURCE, letter))
/* These do not return: every file has its turn. */
#define AT_BIRTH if (call->job == BEGIN_LIFE)
#define AFTER_EVERY_CALL if (call->job == END_CALL) /* of a trace that READS_TIMES */
#define AFTER_TRACE if (call->job == CLEAN_UP)
#ifdef SA_RESTART
#define RESTARTS SA_RESTART
#else
#define RESTARTS 0
#endif
enum { NOT_HERE = INT_MIN, OBJECT_SIZE = 4096 };

/* vocabulary.c */
bool is_wanted(struct call *call, const struct signature *signature);
bool is_for(const struct call *call, int job, int kind);
int dispatch(struct call *call);

/* results.c */
enum change { EXITED, KILLED, SUSPENDED, CONTINUED, NO_SUCH_CHANGE };
int give(struct call *call, const char *format, ...) LIKE_PRINTF(2);
int give_name(struct call *call, pid_t pid);
int give_report(struct call *call, pid_t pid, enum change change, int value);
void format_report(char *result, const char *name, enum change change, int value);
enum change change_for(int code);
int give_reason(struct call *call, enum verdict verdict, const char *reason);
int lacks(struct call *call, const char *what); /* errno says why */
int fail(int error);
int release(int *descriptor);

/* resources.c */
extern struct resource *resources;
struct path {
  char text[PATH_SIZE];
};
bool create_resources(void);
void remove_resources(void);
const char *scratch_path(struct path *path, const char *kind, int index);
const char *object_name(struct path *path, const struct resource *resource);
void note_removal(const struct resource *resource);
bool was_removed(const struct resource *resource);
void watch_object(struct resource *resource, const char *prefix);
int give_existence(struct call *call);
/* A buffer that lasts until the end of the block. */
#define OBJECT_NAME(call) object_name(&(struct path){""}, (call)->resource)
#define SCRATCH_PATH(kind, index) scratch_path(&(struct path){""}, kind, index)

/* actor.c */
extern int own_process;
extern atomic_int handlers_run;
extern jmp_buf return_to_main;
void log_effect(enum effect effect);
void be_born(struct actor *self, int process);
void finish_call(struct thread *thread, const struct call *call, int serial);
int live_as_first_process(void);
int live_after_exec(void);
void *live_as_thread(void *thread);

/* image.c */
int replace_image(struct call *call);
bool resume_image(const char *name); /* true in a test process that has called exec */

#endif
