#include "audit/runtime/lifetime/output.h"

#include "audit/runtime/lifetime/private_tools.h"
#include "report/terminal.h"

#include <errno.h>
#include <signal.h>
#include <stdarg.h>
#include <sys/stat.h>
#include <unistd.h>

/* A write to a closed pipe, or past the limit on file sizes, raises a signal that by default ends
 * the process. We block those in this thread alone, and leave the program's handlers as they are.
 */
static const int write_signals[] = {SIGPIPE, SIGXFSZ};

/* Returns the signals that it blocked, which the program had not. */
static sigset_t block_write_signals(void) {
    sigset_t programs;
    sigset_t blocked;
    pthread_sigmask(SIG_BLOCK, NULL, &programs);
    sigemptyset(&blocked);
    for (size_t i = 0; i < RT_LENGTH(write_signals); i++)
        if (!sigismember(&programs, write_signals[i]))
            sigaddset(&blocked, write_signals[i]);
    pthread_sigmask(SIG_BLOCK, &blocked, NULL);
    return blocked;
}

static void discard_and_unblock(const sigset_t *blocked) {
    while (sigtimedwait(blocked, NULL, &(struct timespec){0}) > 0)
        continue;
    pthread_sigmask(SIG_UNBLOCK, blocked, NULL);
}

void rt_audit_warn(const char *format, ...) {
    if (!rt_audit.speaks || rt_audit.warned)
        return;
    rt_audit.warned = true;
    char message[RT_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    sigset_t blocked = block_write_signals();
    rt_print_message("roundtree: warning", message);
    discard_and_unblock(&blocked);
}

/* The path is made absolute, since the program may change its folder. As snprintf does, this
 * returns the length that the whole path would have. */
static size_t set_absolute(char *path, size_t size, const char *given) {
    RT_OWNED char *here = *given == '/' ? NULL : getcwd(NULL, 0);
    return (size_t)snprintf(path, size, "%s%s%s", here ? here : "", here ? "/" : "", given);
}

/* Making the folder is atomic, so two jobs that start together get different names. Where the
 * spools go elsewhere, they find that out as they write. */
static int claim(bool spools_beside) {
    struct stat unused;
    snprintf(rt_audit.folder, sizeof rt_audit.folder, "%s" RT_SPOOL_SUFFIX, rt_audit.output);
    if (lstat(rt_audit.output, &unused) == 0 || lstat(rt_audit.folder, &unused) == 0)
        return EEXIST;
    if (mkdir(rt_audit.folder, 0777) != 0)
        return errno;
    if (!spools_beside)
        rmdir(rt_audit.folder);
    return 0;
}

static size_t output_length;    /* of rt_audit.output, before any ending such as ".1" */
static bool may_leave_an_audit; /* false once we have warned that the file cannot be written */

static void number_output(unsigned number) {
    snprintf(rt_audit.output + output_length, sizeof rt_audit.output - output_length, ".%u",
             number);
}

static int find_free_name(bool spools_beside, unsigned *attempt) {
    int error = claim(spools_beside);
    while (error == EEXIST) {
        number_output(++*attempt);
        error = claim(spools_beside);
    }
    return error;
}

static void place_spools(const char *place) {
    size_t length = set_absolute(rt_audit.folder, sizeof rt_audit.folder, place);
    const char *name = strrchr(rt_audit.output, '/');
    if (strcmp(place, "none") == 0 || !name || length + strlen(name) >= PATH_MAX)
        rt_audit.folder[0] = '\0';
    else
        snprintf(rt_audit.folder + length, sizeof rt_audit.folder - length, "%s" RT_SPOOL_SUFFIX,
                 name);
}

const char *rt_audit_requested_output(void) {
    const char *given = getenv("ROUNDTREE_OUTPUT");
    return given && *given ? given : "roundtree.audit";
}

void rt_audit_claim_output(void) {
    const char *given = rt_audit_requested_output();
    const char *place = getenv("ROUNDTREE_SPOOL");
    bool spools_beside = !place || !*place;
    output_length = set_absolute(rt_audit.output, sizeof rt_audit.output, given);
    unsigned attempt = 0;
    int error = output_length + sizeof ".4294967295" < sizeof rt_audit.output
                    ? find_free_name(spools_beside, &attempt)
                    : ENAMETOOLONG;
    may_leave_an_audit = !error;
    if (error) {
        rt_audit_warn("%s: cannot write: %s; the job runs on, and may leave no audit", given,
                      strerror(error));
        rt_audit.folder[0] = '\0';
    } else if (attempt > 0) {
        rt_audit_warn("%s is taken, so this audit goes to %s.%u", given, given, attempt);
        rt_audit.warned = false; /* no harm is done yet, and a later failure must be heard */
    }
    if (!spools_beside)
        place_spools(place);
}

/* Moves on to the next name, as another job has taken this one since the start. */
static bool step_aside(unsigned *attempt) {
    char folder[sizeof rt_audit.folder];
    memcpy(folder, rt_audit.folder, sizeof folder);
    number_output(++*attempt);
    int error = find_free_name(false, attempt);
    memcpy(rt_audit.folder, folder, sizeof folder);
    return error == 0;
}

bool rt_audit_write(const rt_audit_result *audit) {
    sigset_t blocked = block_write_signals();
    rt_status status;
    unsigned attempt = 0;
    bool is_taken;
    do
        status = rt_write_audit_file(rt_audit.output, audit, &is_taken);
    while (is_taken && step_aside(&attempt));
    discard_and_unblock(&blocked);
    if (status != RT_OK)
        rt_audit_warn_of_failure();
    else if (attempt > 0)
        rt_audit_warn("another job took this audit's name, so it goes to %s", rt_audit.output);
    return status == RT_OK;
}

void rt_audit_warn_of_failure(void) {
    if (may_leave_an_audit)
        rt_audit.warned = false; /* any earlier warning was of a smaller trouble */
    if (rt_audit.folder[0] && rt_is_directory(rt_audit.folder))
        rt_audit_warn("%s; roundtree report can still read %s", rt_last_error(), rt_audit.folder);
    else
        rt_audit_warn("%s; there is no audit", rt_last_error());
}
