/* Keeping each communicator's latest collective calls in the spool, as rt_steps_entry describes. */
#ifndef RT_AUDIT_RUNTIME_RECORDING_STEPS_H
#define RT_AUDIT_RUNTIME_RECORDING_STEPS_H

#include "audit/runtime/audit.h"

/* What a communicator's record holds of this. Zero-initialise it. */
typedef struct rt_step_log {
    rt_steps_entry *entry; /* NULL if there was no room */
    unsigned audit; /* the audit in which it was opened, from 1; a later one has other spools */
} rt_step_log;

/* Gives the log an entry in the spool, if there is room. */
void rt_open_steps(rt_step_log *log, uint64_t communicator, int ranks);

/* Call the first before the library's call, and the second only if that has succeeded. */
void rt_begin_step(const rt_step_log *log, rt_step step);
void rt_end_step(const rt_step_log *log);

/* Notes that the communicator is gone. It takes no lock and calls no MPI. */
void rt_close_steps(const rt_step_log *log);

/* Notes that this rank is ending MPI, and closes all logs. */
void rt_steps_finish(void);

#endif
