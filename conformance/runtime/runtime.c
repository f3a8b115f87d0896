/* The whole runtime, as one unit to compile. */
#include "run.h"

#include "vocabulary.c"

#include "system/files.c"
#include "system/processes.c"
#include "system/signals.c"
#include "system/threads.c"
#include "system/time.c"

#include "channel.c"
#include "clock.c"
#include "footing.c"
#include "probes.c"
#include "procfs.c"
#include "text.c"

#include "parse.c"
#include "trace.c"
#include "words.c"

#include "identities.c"
#include "lifelines.c"
#include "world.c"

#include "patience.c"
#include "settle.c"
#include "survey.c"

#include "actor.c"
#include "image.c"
#include "resources.c"
#include "results.c"

#include "init.c"
#include "options.c"
#include "orders.c"
#include "run.c"
