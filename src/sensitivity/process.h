/* Running a command to its end, with no shell. */
#ifndef RT_SENSITIVITY_PROCESS_H
#define RT_SENSITIVITY_PROCESS_H

#include "result/record.h"

typedef struct rt_process {
    const rt_texts *words;
    const char *out, *err; /* paths */
    double timeout;        /* in seconds */
} rt_process;

typedef struct rt_ending {
    int status; /* 128 and the signal, if one ended it */
    bool hung;
    double seconds;
} rt_ending;

/* A file on our standard input is its input too, from the same place each time. If we are
 * interrupted, it ends the command and fails. */
rt_status rt_run_process(const rt_process *process, rt_ending *ending);

#endif
