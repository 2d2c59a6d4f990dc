/* `roundtree audit`. It checks its flags, and puts them in environment variables for the audit
 * library. Then it adds that library to LD_PRELOAD, and replaces itself with the user's program. */
#include "cli/commands.h"

#include "audit/monitor/start_monitor.h"
#include "base/launcher.h"
#include "sensitivity/replacement.h"

#include <errno.h>
#include <limits.h>
#include <string.h>
#include <unistd.h>

#define LIBRARY "libroundtree-audit.so.0"
#define ANY_LINK_ORDER "verify_asan_link_order=0"

/* Finds the library from this program's own path, so that an installation can be moved. `library`
 * has room for PATH_MAX bytes. */
static rt_status find_library(char *library) {
    char program[PATH_MAX];
    char guess[2 * PATH_MAX];
    if (!realpath("/proc/self/exe", program))
        return RT_FAIL(RT_FAILURE, "cannot find where roundtree is installed: %s", strerror(errno));
    *strrchr(program, '/') = '\0';
    snprintf(guess, sizeof guess, "%s/" RT_BIN_TO_LIB "/" LIBRARY, program);
    if (!realpath(guess, library))
        return RT_FAIL(RT_FAILURE, "%s: %s; was roundtree built without MPI?", guess,
                       strerror(errno));
    return RT_OK;
}

/* Appends an item to the list in an environment variable. */
static void add_to_list(const char *variable, const char *separator, const char *item) {
    const char *before = getenv(variable);
    RT_OWNED char *list = NULL;
    if (!before || !*before)
        setenv(variable, item, 1);
    else if (asprintf(&list, "%s%s%s", before, separator, item) >= 0)
        setenv(variable, list, 1);
}

/* AddressSanitizer refuses to start if another library is loaded before it, unless this option is
 * set. The preloaded library sets it too, but loses to a program that has default options of its
 * own. Ours goes first in the variable, so that the user's options have the last word. */
static void let_address_sanitizer_start(void) {
    const char *users = getenv("ASAN_OPTIONS");
    RT_OWNED char *options = NULL;
    if (!users)
        setenv("ASAN_OPTIONS", ANY_LINK_ORDER, 1);
    else if (asprintf(&options, ANY_LINK_ORDER ":%s", users) >= 0)
        setenv("ASAN_OPTIONS", options, 1);
}

static rt_status preload(void) {
    char library[PATH_MAX];
    RT_TRY(find_library(library));
    if (strchr(library, ':'))
        return RT_FAIL(RT_FAILURE, "%s cannot be preloaded, as its path holds a colon", library);
    char *name = library;
    if (strchr(library, ' ')) { /* LD_PRELOAD splits at spaces, but LD_LIBRARY_PATH does not */
        name = strrchr(library, '/');
        *name++ = '\0';
        add_to_list("LD_LIBRARY_PATH", ":", library);
    }
    /* Ours goes last in the list, since a sanitizer's runtime insists on being first. */
    add_to_list("LD_PRELOAD", ":", name);
    let_address_sanitizer_start();
    return RT_OK;
}

static rt_status pass_on_replacement(const cli_options *options) {
    rt_replacement unused;
    RT_REQUIRE(options->replace || options->only.count == 0,
               "--only limits --replace, which is missing");
    RT_REQUIRE(options->only.count > 0 || !options->otherwise,
               "--otherwise is for what --only leaves, which is missing");
    if (!options->replace)
        return RT_OK;
    RT_TRY(rt_read_replacement(options->replace, &unused));
    RT_TRY(rt_read_replacement(options->otherwise ? options->otherwise : "library", &unused));
    setenv("ROUNDTREE_REPLACE", options->replace, 1);
    setenv("ROUNDTREE_OTHERWISE", options->otherwise ? options->otherwise : "", 1);
    unsetenv("ROUNDTREE_ONLY");
    for (size_t i = 0; i < options->only.count; i++) {
        RT_REQUIRE(*options->only.items[i] && !strchr(options->only.items[i], '\n'),
                   "--only takes a pattern of one line");
        add_to_list("ROUNDTREE_ONLY", "\n", options->only.items[i]);
    }
    return RT_OK;
}

static rt_status pass_on_recording(const cli_options *options) {
    enum { SAMPLES, NONE };
    static const char *const recordings[] = {[SAMPLES] = "samples", [NONE] = "none"};
    int chosen;
    if (!options->record)
        return RT_OK;
    RT_TRY(rt_choose("recording", options->record, recordings, RT_LENGTH(recordings), &chosen));
    setenv("ROUNDTREE_RECORD", options->record, 1);
    if (chosen == SAMPLES)
        return RT_OK;
    RT_REQUIRE(!options->output, "--record none writes no audit, so it takes no --output");
    RT_REQUIRE(!options->spool, "--record none keeps no spool, so it takes no --spool");
    RT_REQUIRE(!options->sample, "--record none takes no samples, so it takes no --sample");
    return RT_OK;
}

static rt_status audit(cli_job *job) {
    static const char *const samplings[] = {"bounded", "all"};
    const cli_options *options = &job->options;
    int unused;
    if (options->sample) {
        RT_TRY(rt_choose("sampling", options->sample, samplings, RT_LENGTH(samplings), &unused));
        setenv("ROUNDTREE_SAMPLE", options->sample, 1);
    }
    RT_TRY(pass_on_recording(options));
    RT_TRY(pass_on_replacement(options));
    if (options->fix_order)
        setenv("ROUNDTREE_FIX_ORDER", "1", 1);
    if (options->output)
        setenv("ROUNDTREE_OUTPUT", options->output, 1);
    if (options->spool)
        setenv("ROUNDTREE_SPOOL", options->spool, 1);
    RT_TRY(preload());
    if (rt_launched_rank() <= 0)
        rt_spawn_start_monitor("roundtree: warning: no audit was made: the program ended, and was "
                               "never seen to start MPI. It may be linked statically, drop "
                               "LD_PRELOAD in a script, or have stopped before MPI_Init");
    execvp(options->operands[0], options->operands);
    int error = errno;
    rt_dismiss_start_monitor();
    return RT_FAIL(RT_BAD_INPUT, "cannot run %s: %s", options->operands[0], strerror(error));
}

const cli_command cli_audit = {
    .name = "audit",
    .operands = "-- PROGRAM [ARGUMENTS]",
    .summary = "run an unmodified MPI program, and record its reductions",
    .description =
        "Runs a dynamically linked MPI program unchanged, under mpirun or srun, and leaves one "
        "audit file for 'roundtree report'. The program's results, output and exit status are its "
        "own.",
    .example = "mpirun -n 8 roundtree audit --output app.audit -- ./app input.txt",
    .flags = "output sample replace only otherwise fix-order record spool",
    .least_operands = 1,
    .most_operands = SIZE_MAX,
    .wraps_a_command = true,
    .run = audit,
};
