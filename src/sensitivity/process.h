/* Running a command to its end, with no shell. */
#ifndef RT_SENSITIVITY_PROCESS_H
#define RT_SENSITIVITY_PROCESS_H

#include "result/record.h"

typedef struct rt_process {
    const rt_texts *words; /* the program, which is looked up in PATH, and its arguments */
    const char *out, *err; /* the files that receive its standard output and standard error */
    double timeout;        /* in seconds */
} rt_process;

typedef struct rt_ending {
    int status; /* its exit status or, if a signal ended it, 128 plus that signal's number */
    bool hung;  /* it was stopped at the time-out */
    double seconds;
} rt_ending;

/* If our standard input is a file, the command reads that, from the same place on every call.
 * Otherwise its input is empty. On SIGINT, SIGTERM or SIGHUP this stops the command and fails. */
rt_status rt_run_process(const rt_process *process, rt_ending *ending);

#endif
