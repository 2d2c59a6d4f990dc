#include "recover/crash_watch.h"

#include "mpi/library.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* The last signal is how a launcher ends the job, at a time limit or after a rank has died with no
 * chance to speak. Every rank gets it, so only rank 0 watches for it. */
static const struct {
    int number;
    const char *event;
} signals[] = {{SIGSEGV, "crashed with a segmentation fault"},
               {SIGBUS, "crashed with a bus error"},
               {SIGFPE, "crashed with an arithmetic error"},
               {SIGILL, "crashed with an illegal instruction"},
               {SIGABRT, "aborted"},
               {SIGTERM, "was told to stop"}};

/* A signal handler cannot format text, so every part of the line is ready beforehand. */
static struct {
    bool is_on;
    int terminal; /* a copy of standard error, which rt_library_ask_fallback redirects */
    rt_phrase speaker, call, advice;
    volatile sig_atomic_t is_inside, has_spoken;
    bool is_handled[RT_LENGTH(signals)];
    struct sigaction previous[RT_LENGTH(signals)];
    FILE *real_stderr, *watched_stderr;
} watch;

/* The line goes out in one write, so that those of several ranks do not mix. */
static void speak(const char *event, bool is_crash) {
    static char line[4 * sizeof(rt_phrase)];
    if (!watch.is_on || watch.has_spoken || !watch.call.text[0])
        return;
    watch.has_spoken = true;
    char *end = stpcpy(stpcpy(line, watch.speaker.text), event);
    end = stpcpy(end, watch.is_inside ? " inside this call: " : " after this call had returned: ");
    end = stpcpy(stpcpy(end, watch.call.text), ".");
    if (is_crash && !watch.is_inside)
        end = stpcpy(end, " That call or an earlier one may have damaged its memory.");
    if (is_crash)
        end = stpcpy(stpcpy(end, " "), watch.advice.text);
    end = stpcpy(end, "\n");
    while (write(watch.terminal, line, (size_t)(end - line)) < 0 && errno == EINTR)
        continue;
}

/* The signal then goes to whatever would have got it. A fault happens again when this returns, but
 * a signal that was sent has to be sent again. */
static void on_signal(int number, siginfo_t *info, void *context) {
    int saved_errno = errno;
    (void)context;
    for (size_t i = 0; i < RT_LENGTH(signals); i++) {
        if (signals[i].number != number)
            continue;
        speak(signals[i].event, number != SIGTERM);
        sigaction(number, &watch.previous[i], NULL);
    }
    if (info->si_code <= 0 || number == SIGTERM)
        raise(number);
    errno = saved_errno;
}

static void on_exit_of_process(void) {
    if (watch.is_inside)
        speak("exited", true);
}

/* When an assertion fails, MPICH prints that and has the launcher kill every rank. No handler runs,
 * so its message is the only warning. During a call, `stderr` is a stream that looks for it. */
static ssize_t pass_on_and_listen(void *unused, const char *text, size_t length) {
    static const char mark[] = "Assertion failed";
    (void)unused;
    ssize_t written = write(STDERR_FILENO, text, length);
    if (memmem(text, length, mark, sizeof mark - 1))
        speak("failed one of the library's own checks", true);
    return written < 0 ? 0 : written;
}

static void listen_for_assertions(void) {
    watch.real_stderr = stderr;
    watch.watched_stderr =
        fopencookie(NULL, "w", (cookie_io_functions_t){.write = pass_on_and_listen});
    if (!watch.watched_stderr)
        return;
    setvbuf(watch.watched_stderr, NULL, _IONBF, 0);
    watch.watched_stderr->_fileno = STDERR_FILENO; /* for code that writes to fileno(stderr) */
}

/* A call that overflows the stack leaves no room there for a handler. */
static void provide_signal_stack(void) {
    static char memory[1 << 16];
    stack_t present;
    if (sigaltstack(NULL, &present) == 0 && (present.ss_flags & SS_DISABLE))
        sigaltstack(&(stack_t){.ss_sp = memory, .ss_size = sizeof memory}, NULL);
}

static void install_handlers(int rank) {
    struct sigaction ours = {.sa_sigaction = on_signal, .sa_flags = SA_SIGINFO | SA_ONSTACK};
    sigemptyset(&ours.sa_mask);
    provide_signal_stack();
    for (size_t i = 0; i < RT_LENGTH(signals); i++) {
        int number = signals[i].number;
        if ((number == SIGTERM && rank != 0) || sigaction(number, NULL, &watch.previous[i]) != 0 ||
            watch.previous[i].sa_handler == SIG_IGN)
            continue;
        watch.is_handled[i] = sigaction(number, &ours, NULL) == 0;
    }
}

void rt_crash_watch_start(const char *program, const char *advice) {
    if (rt_built_for == RT_OTHER_LIBRARY)
        return;
    int rank;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    watch.terminal = fcntl(STDERR_FILENO, F_DUPFD_CLOEXEC, 0);
    if (watch.terminal < 0)
        return;
    watch.speaker =
        rt_phrase_of("%s: under %s, rank %d ", program, rt_library_version().text, rank);
    watch.advice = rt_phrase_of("%s", advice);
    watch.is_on = true;
    install_handlers(rank);
    atexit(on_exit_of_process);
    if (rt_built_for == RT_MPICH)
        listen_for_assertions();
}

void rt_crash_watch_stop(void) {
    if (!watch.is_on)
        return;
    watch.is_on = false;
    for (size_t i = 0; i < RT_LENGTH(signals); i++)
        if (watch.is_handled[i])
            sigaction(signals[i].number, &watch.previous[i], NULL);
    if (watch.watched_stderr)
        fclose(watch.watched_stderr);
    watch.watched_stderr = NULL;
    close(watch.terminal);
}

void rt_crash_watch_describe(const rt_phrase *call) {
    watch.call = *call;
}

void rt_crash_watch_enter(void) {
    watch.is_inside = true;
    if (watch.watched_stderr)
        stderr = watch.watched_stderr;
}

void rt_crash_watch_leave(void) {
    watch.is_inside = false;
    if (watch.watched_stderr)
        stderr = watch.real_stderr;
}
