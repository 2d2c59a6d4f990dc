/* How a program says that it has failed or hangs, and where. */
#include "programs/program.h"

#include <dirent.h>
#include <execinfo.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/uio.h>
#include <unistd.h>

enum { SECONDS_FOR_A_STAGE = 60, MS_FOR_A_THREAD = 50, MS_FOR_A_RANK = 500 };

static char whereabouts[64];

/* With no stdio, since signal handlers call it. */
static bool complain(const char *why) {
    const struct iovec line[] = {
        {whereabouts, strlen(whereabouts)}, {(char *)why, strlen(why)}, {"\n", 1}};
    return writev(STDERR_FILENO, line, LENGTH(line)) > 0;
}

void give_up(const char *why) {
    complain(why);
    _exit(1);
}

static void show_stack(const char *heading) {
    void *frames[40];
    if (complain(heading))
        backtrace_symbols_fd(frames, backtrace(frames, LENGTH(frames)), STDERR_FILENO);
}

static void on_request_for_stack(int number) {
    show_stack("another thread is in");
}

/* A thread can unwind only its own stack, so each is sent a signal. The folder is read without
 * opendir, which allocates memory. */
static void show_other_threads(void) {
    _Alignas(struct dirent64) static char entries[4096];
    sigaction(SIGUSR2, &(struct sigaction){.sa_handler = on_request_for_stack}, NULL);
    ssize_t size = getdents64(open("/proc/self/task", O_RDONLY), entries, sizeof entries);
    for (ssize_t at = 0; at < size;) {
        const struct dirent64 *entry = (const struct dirent64 *)&entries[at];
        pid_t thread = (pid_t)strtol(entry->d_name, NULL, 10);
        if (thread > 0 && thread != gettid() && tgkill(getpid(), thread, SIGUSR2) == 0)
            poll(NULL, 0, MS_FOR_A_THREAD);
        at += entry->d_reclen;
    }
}

/* The ranks' alarms ring at about the same time. They take turns so that their lines do not mix,
 * and none exits before all have had a turn, because the launcher then kills the rest. */
static void on_alarm(int number) {
    poll(NULL, 0, (job_rank + 1) * MS_FOR_A_RANK);
    show_stack("it hangs, in");
    show_other_threads();
    poll(NULL, 0, MOST_RANKS * MS_FOR_A_RANK);
    _exit(1);
}

void begin_stage(const char *name) {
    snprintf(whereabouts, sizeof whereabouts, "%s, rank %d: ", name, job_rank);
    sigaction(SIGALRM, &(struct sigaction){.sa_handler = on_alarm}, NULL);
    alarm(SECONDS_FOR_A_STAGE);
}
