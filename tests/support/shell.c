#include "support/shell.h"

#include <sys/wait.h>
#include <unistd.h>

#ifdef RANKS_SPIN
#define YIELDING "LD_PRELOAD=" BINARY_DIR "/tests/libyielding.so "
#else
#define YIELDING ""
#endif

enum { COMMAND_SIZE = 4096 };

#define FORMAT_COMMAND(command, format)                                                            \
    char command[COMMAND_SIZE];                                                                    \
    va_list arguments;                                                                             \
    va_start(arguments, format);                                                                   \
    vsnprintf(command, sizeof(command), format, arguments);                                        \
    va_end(arguments)

static char scratch[] = "/tmp/roundtree-test-XXXXXX";
static rt_bytes out, err;
static json_t *kept;

static int execute(const char *command) {
    pid_t child = fork();
    if (child == 0) {
        if (freopen("/dev/null", "r", stdin) && freopen(".out", "w", stdout) &&
            freopen(".err", "w", stderr))
            execlp("timeout", "timeout", "--kill-after=5", "400", "bash", "-o", "pipefail", "-c",
                   command, (char *)NULL);
        _exit(127);
    }
    int status;
    return waitpid(child, &status, 0) == child && WIFEXITED(status) ? WEXITSTATUS(status) : -1;
}

int enter_scratch_folder(void **state) {
    if (!mkdtemp(scratch) || chdir(scratch) != 0)
        return -1;
    kept = json_array();
    RT_OWNED_BY(json_t) *path =
        json_sprintf(BINARY_DIR "/bin:" BINARY_DIR "/tests:%s", getenv("PATH"));
    setenv("PATH", json_string_value(path), 1);
    setenv("SOURCE", SOURCE_DIR, 1);
    setenv("BUILD", BINARY_DIR, 1);
    setenv("MPI_SUFFIX", MPI_SUFFIX, 1);
    setenv("OMPI_MCA_odls_base_sigkill_timeout", "0", 1); /* or every failure takes two seconds */
    setenv("OMPI_MCA_mpi_yield_when_idle", "1", 1);       /* two tests share the cores */
    /* Concurrent mpiruns race to make and remove one session folder under TMPDIR. */
    setenv("TMPDIR", scratch, 1);
    /* MPI libraries leak by design, and tests preload libraries ahead of the sanitizer's. */
    setenv("MPIRUN", "env ASAN_OPTIONS=detect_leaks=0:verify_asan_link_order=0 " YIELDING MPIEXEC,
           1);
    return 0;
}

int leave_scratch_folder(void **state) {
    rt_bytes_clear(&out);
    rt_bytes_clear(&err);
    json_decref(kept);
    return execute(rt_phrase_of("rm -rf %s", scratch).text);
}

outcome run(int status, const char *format, ...) {
    FORMAT_COMMAND(command, format);
    int actual = execute(command);
    rt_bytes_clear(&out);
    rt_bytes_clear(&err);
    assert_ok(rt_read_file(".out", &out));
    assert_ok(rt_read_file(".err", &err));
    if (actual != status)
        fail_msg("%s\nexited with %d, not %d\n%.300s\n%.600s", command, actual, status, out.data,
                 err.data);
    return (outcome){out.data, err.data};
}

json_t *run_json(int status, const char *format, ...) {
    FORMAT_COMMAND(command, format);
    /* Launchers add lines of their own after a failure. */
    json_error_t error;
    json_t *document =
        json_loads(run(status, "%s --json -", command).out, JSON_DISABLE_EOF_CHECK, &error);
    if (!document)
        fail_msg("%s\ngave no JSON: %s", command, error.text);
    json_array_append_new(kept, document);
    return document;
}

void run_refused(const char *message_part, const char *format, ...) {
    FORMAT_COMMAND(command, format);
    outcome refusal = run(RT_BAD_INPUT, "%s", command);
    assert_contains(refusal.err, message_part);
    size_t messages = rt_after_prefix(refusal.err, "roundtree") != NULL;
    for (const char *at = refusal.err; (at = strstr(at, "\nroundtree")); at++)
        messages++;
    assert_int_equal(messages, 1);
    assert_string_equal(refusal.out, "");
}

json_t *analyze(int ranks, const char *format, ...) {
    FORMAT_COMMAND(flags, format);
    return run_json(0, "$MPIRUN -n %d roundtree-mpi analyze %s", ranks, flags);
}

json_t *result_at(const json_t *document, size_t index) {
    json_t *result = json_array_get(rt_get(document, "results"), index);
    assert_non_null(result);
    return result;
}

json_t *result_named(const json_t *document, const char *name) {
    return result_with(document, "name", name);
}

json_t *audit(int ranks, const char *format, ...) {
    FORMAT_COMMAND(rest, format);
    run(0, "rm -f last.audit; $MPIRUN -n %d roundtree audit --output last.audit %s", ranks, rest);
    return run_json(0, "roundtree report last.audit");
}

rt_phrase runnable(const json_t *document, size_t index, const char *flags, const char *program) {
    const char *line = json_string_value(json_array_get(rt_get(document, "commands"), index));
    assert_non_null(line);
    assert_contains(line, "mpirun ");
    const char *launcher = strstr(line, "mpirun ");
    const char *rest = launcher + strlen("mpirun ");
    const char *end = strstr(rest, "./app") ? strstr(rest, "./app") : rest + strlen(rest);
    return rt_phrase_of("%.*s$MPIRUN %s %.*s%s", (int)(launcher - line), line, flags,
                        (int)(end - rest), rest, program);
}

void assert_solves_alike(const char *example) {
    run(0,
        "$MPIRUN -n 1 example_cg | grep ^exact >printed; for n in 1 2 3 5 8; do $MPIRUN -n $n %s; "
        "done >>printed",
        example);
    assert_string_equal(run(0, "grep -c ^exact printed; for how in exact plain; do grep ^$how "
                               "printed | sort -u | wc -l; done")
                            .out,
                        "6\n1\n5\n");
}

json_t *result_with(const json_t *document, const char *key, const char *text) {
    RT_EACH (result, rt_get(document, "results"))
        if (rt_text_is(result, key, text))
            return result;
    fail_msg("no result has the %s %s", key, text);
    return NULL;
}

const char *dump(const json_t *value) {
    RT_OWNED char *text = json_dumps(value, JSON_COMPACT | JSON_ENCODE_ANY);
    json_t *copy = json_string(text ? text : "(none)");
    json_array_append_new(kept, copy);
    return json_string_value(copy);
}

void write_text(const char *path, const char *text) {
    FILE *file = fopen(path, "w");
    assert_non_null(file);
    fputs(text, file);
    fclose(file);
}

void write_numbers(const char *path, const double *values, size_t rows, size_t columns) {
    FILE *file = fopen(path, "w");
    assert_non_null(file);
    for (size_t i = 0; i < rows * columns; i++)
        fprintf(file, "%a%c", values[i], (i + 1) % columns ? ',' : '\n');
    fclose(file);
}
