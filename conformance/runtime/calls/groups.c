/* Parents, groups and sessions. */
#include "../calls.h"

static int calls_of_groups(struct call *call) {
#if HAS_IDS
  CALL(getppid, "", QUIET) return give_name(call, getppid());

  CALL(setsid, "", IN_SESSION) return setsid() < 0 ? -1 : 0;

  CALL(setpgid, "pg", IN_SESSION) return setpgid(call->id[0], call->id[1]);

  CALL(getpgid, "p", QUIET | IN_SESSION) return give_name(call, getpgid(*call->id));

  CALL(getsid, "p", QUIET | IN_SESSION) return give_name(call, getsid(*call->id));
#endif

  return (void)call, NOT_HERE;
}
