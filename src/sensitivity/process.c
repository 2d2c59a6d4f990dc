#include "sensitivity/process.h"

#include "base/clock.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

/* How long a launcher gets to end its ranks. */
#define GRACE_SECONDS 10.0

/* We look at the commands four times a second. A much longer gap means that we were suspended, as a
 * batch system suspends a whole job, so no gap counts for more than a second. */
#define LONGEST_GAP_SECONDS 1.0
static const struct timespec between_looks = {.tv_nsec = 250000000};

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

rt_status rt_children_open(rt_children *children, size_t slots) {
    RT_TRY(RT_NEW(children->slots, slots));
    children->count = slots;
    /* A parent may have left SIGCHLD ignored. Linux would then discard our children's statuses. */
    signal(SIGCHLD, SIG_DFL);
    children->signals = signals_to_heed();
    sigprocmask(SIG_BLOCK, &children->signals, &children->mask_before);
    return RT_OK;
}

static bool redirect(int descriptor, const char *path, int flags) {
    int opened = open(path, flags, 0666);
    return opened == descriptor ||
           (opened >= 0 && dup2(opened, descriptor) >= 0 && close(opened) == 0);
}

/* Runs in the child, and turns it into the command. It gets a process group of its own, so that the
 * launcher can be stopped with what it started, and a SIGTERM if we die. If the command cannot be
 * started, errno goes into the pipe `report`; a successful exec closes that with nothing in it. */
static _Noreturn void become(const rt_process *p, char **argv, const sigset_t *heeded, int report) {
    setpgid(0, 0);
    prctl(PR_SET_PDEATHSIG, SIGTERM);
    sigprocmask(SIG_UNBLOCK, heeded, NULL);
    if (redirect(STDIN_FILENO, p->in ? p->in : "/dev/null", O_RDONLY) &&
        redirect(STDOUT_FILENO, p->out, O_WRONLY | O_CREAT | O_TRUNC) &&
        redirect(STDERR_FILENO, p->err, O_WRONLY | O_CREAT | O_TRUNC) &&
        (!p->folder || (chdir(p->folder) == 0 && setenv("PWD", p->folder, 1) == 0)))
        execvp(argv[0], argv);
    int error = errno;
    _exit(write(report, &error, sizeof error) > 0 ? 127 : 126);
}

rt_status rt_start_child(rt_children *children, size_t slot, const rt_process *p) {
    RT_OWNED char **argv = NULL;
    RT_TRY(RT_NEW(argv, p->words->count + 1));
    memcpy(argv, p->words->items, p->words->count * sizeof *argv);
    int report[2];
    if (pipe2(report, O_CLOEXEC) != 0)
        return RT_FAIL(RT_FAILURE, "cannot start a run: %s", strerror(errno));
    pid_t pid = fork();
    if (pid == 0)
        become(p, argv, &children->signals, report[1]);
    int error = errno;
    close(report[1]);
    bool has_started = read(report[0], &error, sizeof error) <= 0;
    close(report[0]);
    if (pid < 0)
        return RT_FAIL(RT_FAILURE, "cannot start a run: %s", strerror(error));
    children->slots[slot] = (rt_child){pid, p->timeout, .last_look = rt_wall_seconds()};
    RT_REQUIRE(has_started, "cannot run %s: %s", argv[0], strerror(error));
    return RT_OK;
}

/* Brings the child's time up to date, and returns whether it has ended. */
static bool look_at(rt_child *child, int *status) {
    double now = rt_wall_seconds();
    if (!child->is_suspended)
        child->seconds += fmin(now - child->last_look, LONGEST_GAP_SECONDS);
    child->last_look = now;
    if (waitpid(child->pid, status, WNOHANG | WUNTRACED | WCONTINUED) != child->pid)
        return false;
    /* A child that has stopped to wait for the terminal will never get it, so its time runs on. */
    child->is_suspended =
        WIFSTOPPED(*status) && WSTOPSIG(*status) != SIGTTIN && WSTOPSIG(*status) != SIGTTOU;
    return WIFEXITED(*status) || WIFSIGNALED(*status);
}

static void ask_to_stop(const rt_child *child) {
    kill(-child->pid, SIGTERM);
    kill(-child->pid, SIGCONT);
}

/* Call this after ask_to_stop. It returns the child's status, as waitpid gives it. */
static int make_sure_it_stops(const rt_child *child) {
    int status = 0;
    bool has_ended = false;
    for (double deadline = rt_wall_seconds() + GRACE_SECONDS;
         !has_ended && rt_wall_seconds() < deadline; usleep(20000))
        has_ended = waitpid(child->pid, &status, WNOHANG) == child->pid;
    kill(-child->pid, SIGKILL);
    if (!has_ended)
        waitpid(child->pid, &status, 0);
    return status;
}

void rt_children_close(rt_children *children) {
    if (!children->slots)
        return;
    for (size_t i = 0; i < children->count; i++)
        if (children->slots[i].pid)
            ask_to_stop(&children->slots[i]);
    for (size_t i = 0; i < children->count; i++)
        if (children->slots[i].pid)
            make_sure_it_stops(&children->slots[i]);
    rt_release(&children->slots);
    sigprocmask(SIG_SETMASK, &children->mask_before, NULL);
}

/* Returns whether the child has ended or hung, and then frees its slot. */
static bool collect(rt_child *child, rt_ending *ending) {
    int status = 0;
    bool has_ended = look_at(child, &status);
    if (!has_ended && child->seconds <= child->timeout)
        return false;
    if (!has_ended) {
        ask_to_stop(child);
        status = make_sure_it_stops(child);
    }
    *ending = (rt_ending){WIFSIGNALED(status) ? 128 + WTERMSIG(status) : WEXITSTATUS(status),
                          !has_ended, child->seconds};
    child->pid = 0;
    return true;
}

/* A batch system signals the job and us at once, and we may see the job die first. That death says
 * nothing about its sums, so a signal that is still pending counts as an interruption. */
static bool was_interrupted(sigset_t signals) {
    sigdelset(&signals, SIGCHLD);
    return sigtimedwait(&signals, NULL, &(struct timespec){0}) > 0;
}

rt_status rt_wait_for_child(rt_children *children, size_t *slot, rt_ending *ending) {
    for (int event = 0; event <= 0 || event == SIGCHLD;
         event = sigtimedwait(&children->signals, NULL, &between_looks)) {
        for (*slot = 0; *slot < children->count; ++*slot)
            if (children->slots[*slot].pid && collect(&children->slots[*slot], ending))
                break;
        if (was_interrupted(children->signals))
            break;
        if (*slot < children->count)
            return RT_OK;
    }
    return RT_FAIL(RT_FAILURE, "interrupted; the same command goes on from this run");
}

rt_status rt_run_process(const rt_process *process, rt_ending *ending) {
    RT_SCOPED_CHILDREN one = {0};
    size_t slot;
    RT_TRY(rt_children_open(&one, 1));
    RT_TRY(rt_start_child(&one, 0, process));
    return rt_wait_for_child(&one, &slot, ending);
}
