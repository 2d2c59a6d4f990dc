#include "sensitivity/process.h"

#include "base/clock.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

/* How long a launcher gets to end its ranks. */
#define GRACE_SECONDS 10.0

/* What wait_until returns, if not the number of a signal. */
enum { CHILD_ENDED = 0, TIMED_OUT = -1 };

static bool redirect(int descriptor, const char *path, int flags) {
    int opened = open(path, flags | O_CLOEXEC, 0666);
    return opened >= 0 && dup2(opened, descriptor) >= 0;
}

/* Runs in the child, and turns it into the command. It gets a process group of its own, so that the
 * launcher can be stopped with what it started, and a SIGTERM if we die. If the command cannot be
 * started, errno goes into the pipe `report`; a successful exec closes that with nothing in it. */
static _Noreturn void become(const rt_process *p, char **argv, bool has_input, const sigset_t *mask,
                             int report) {
    setpgid(0, 0);
    prctl(PR_SET_PDEATHSIG, SIGTERM);
    sigprocmask(SIG_SETMASK, mask, NULL);
    if ((has_input || redirect(STDIN_FILENO, "/dev/null", O_RDONLY)) &&
        redirect(STDOUT_FILENO, p->out, O_WRONLY | O_CREAT | O_TRUNC) &&
        redirect(STDERR_FILENO, p->err, O_WRONLY | O_CREAT | O_TRUNC))
        execvp(argv[0], argv);
    int error = errno;
    _exit(write(report, &error, sizeof error) > 0 ? 127 : 126);
}

/* Returns CHILD_ENDED, TIMED_OUT, or the signal that interrupted us. `signals` must be blocked. */
static int wait_until(pid_t child, double deadline, const sigset_t *signals, int *status) {
    while (waitpid(child, status, WNOHANG) != child) {
        double left = fmin(deadline - rt_wall_seconds(), 1);
        if (left <= 0)
            return TIMED_OUT;
        int signal = sigtimedwait(signals, NULL, &(struct timespec){0, (long)(left * 999999999)});
        if (signal > 0 && signal != SIGCHLD)
            return signal;
    }
    return CHILD_ENDED;
}

static void stop(pid_t child, const sigset_t *signals, int *status) {
    kill(-child, SIGTERM);
    bool ended =
        wait_until(child, rt_wall_seconds() + GRACE_SECONDS, signals, status) == CHILD_ENDED;
    kill(-child, SIGKILL);
    if (!ended)
        waitpid(child, status, 0);
}

/* A batch system signals the job and us at once, and we may see the job die first. That death says
 * nothing about its sums, so a signal that is still pending counts as an interruption. */
static bool was_interrupted(sigset_t signals) {
    sigdelset(&signals, SIGCHLD);
    return sigtimedwait(&signals, NULL, &(struct timespec){0}) > 0;
}

static rt_status supervise(const rt_process *p, pid_t child, int report, const sigset_t *signals,
                           rt_ending *ending) {
    double start = rt_wall_seconds();
    int error = 0;
    int status = 0;
    bool started = read(report, &error, sizeof error) <= 0;
    int event = wait_until(child, start + p->timeout, signals, &status);
    *ending = (rt_ending){.hung = event == TIMED_OUT, .seconds = rt_wall_seconds() - start};
    if (event != CHILD_ENDED)
        stop(child, signals, &status);
    ending->status = WIFSIGNALED(status) ? 128 + WTERMSIG(status) : WEXITSTATUS(status);
    RT_REQUIRE(started, "cannot run %s: %s", p->words->items[0], strerror(error));
    if (was_interrupted(*signals) || event > 0)
        return RT_FAIL(RT_FAILURE, "interrupted; the same command goes on from this run");
    return RT_OK;
}

/* The signals to wait for. One that we were started to ignore, as nohup does with SIGHUP, is left
 * out, and so stays ignored. */
static sigset_t signals_to_heed(void) {
    static const int endings[] = {SIGINT, SIGTERM, SIGHUP};
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, SIGCHLD);
    for (size_t i = 0; i < RT_LENGTH(endings); i++) {
        struct sigaction action;
        if (sigaction(endings[i], NULL, &action) == 0 && action.sa_handler != SIG_IGN)
            sigaddset(&signals, endings[i]);
    }
    return signals;
}

rt_status rt_run_process(const rt_process *p, rt_ending *ending) {
    RT_OWNED char **argv = NULL;
    RT_TRY(RT_NEW(argv, p->words->count + 1));
    memcpy(argv, p->words->items, p->words->count * sizeof *argv);
    struct stat input;
    bool has_input = fstat(STDIN_FILENO, &input) == 0 && S_ISREG(input.st_mode);
    off_t place = has_input ? lseek(STDIN_FILENO, 0, SEEK_CUR) : 0;
    int report[2];
    if (pipe2(report, O_CLOEXEC) != 0)
        return RT_FAIL(RT_FAILURE, "cannot start a run: %s", strerror(errno));
    const sigset_t signals = signals_to_heed();
    sigset_t before;
    sigprocmask(SIG_BLOCK, &signals, &before);
    pid_t child = fork();
    if (child == 0)
        become(p, argv, has_input, &before, report[1]);
    close(report[1]);
    rt_status status = RT_FAILURE;
    if (child < 0)
        rt_set_error("cannot start a run: %s", strerror(errno));
    else
        status = supervise(p, child, report[0], &signals, ending);
    close(report[0]);
    sigprocmask(SIG_SETMASK, &before, NULL);
    if (has_input)
        lseek(STDIN_FILENO, place, SEEK_SET);
    return status;
}
