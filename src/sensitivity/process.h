/* Running commands with no shell, several at once, each with a time-out. */
#ifndef RT_SENSITIVITY_PROCESS_H
#define RT_SENSITIVITY_PROCESS_H

#include "result/record.h"
#include <signal.h>
#include <sys/types.h>

typedef struct rt_process {
    const rt_texts *words; /* the program, which is looked up in PATH, and its arguments */
    const char *folder;    /* in which it runs; NULL for ours */
    const char *in;        /* the file that is its standard input; NULL for none */
    const char *out, *err; /* the files that receive its standard output and standard error */
    double timeout;        /* in seconds */
} rt_process;

typedef struct rt_ending {
    int status;     /* its exit status or, if a signal ended it, 128 plus that signal's number */
    bool hung;      /* it was stopped at the time-out */
    double seconds; /* without the time in which it was suspended, or we were */
} rt_ending;

typedef struct rt_child {
    pid_t pid; /* 0 in a free slot */
    double timeout, seconds, last_look;
    bool is_suspended;
} rt_child;

/* A fixed number of slots, each for one command at a time. While it is open, SIGINT, SIGTERM and
 * SIGHUP are held back, so that we can stop the commands before we end. */
typedef struct rt_children {
    rt_child *slots;
    size_t count;
    sigset_t signals, mask_before;
} rt_children;

rt_status rt_children_open(rt_children *children, size_t slots);

/* Stops the commands that are still running. It does nothing if `children` is all zeros. */
void rt_children_close(rt_children *children);

#define RT_SCOPED_CHILDREN __attribute__((cleanup(rt_children_close))) rt_children

/* The slot must be free. */
rt_status rt_start_child(rt_children *children, size_t slot, const rt_process *process);

/* Waits until a command ends or hangs, and frees its slot. It fails if we are interrupted. */
rt_status rt_wait_for_child(rt_children *children, size_t *slot, rt_ending *ending);

/* Runs one command to its end. */
rt_status rt_run_process(const rt_process *process, rt_ending *ending);

#endif
