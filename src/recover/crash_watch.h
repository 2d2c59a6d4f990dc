/* Names the call under study if the process dies in it. A library that crashes prints a backtrace
 * at best, and the user cannot know which of our many calls it was in.
 *
 * Each rank watches itself. It adds one line to standard error, and then dies as it would have, so
 * the library's backtrace, the core file and the exit status all stay. */
#ifndef RT_RECOVER_CRASH_WATCH_H
#define RT_RECOVER_CRASH_WATCH_H

#include "base/text.h"

/* Call it after MPI_Init, in which libraries install their own signal handlers. The line starts
 * with `program`, and ends with the sentence `advice`. It does nothing under SimGrid, whose ranks
 * share one process. */
void rt_crash_watch_start(const char *program, const char *advice);

/* Call it before MPI_Finalize. */
void rt_crash_watch_stop(void);

/* Gives the words for the calls that this rank makes next. */
void rt_crash_watch_describe(const rt_phrase *call);

/* These two go around each such call. They are cheap enough for one that is timed. */
void rt_crash_watch_enter(void);
void rt_crash_watch_leave(void);

#endif
