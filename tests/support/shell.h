/* Running the real programs, in a scratch folder and with a time-out.
 *
 * Commands find roundtree and the test programs on PATH. $MPIRUN is the MPI launcher,
 * mpicc$MPI_SUFFIX its compiler, and $SOURCE and $BUILD are the project's folders. */
#ifndef RT_TESTS_SHELL_H
#define RT_TESTS_SHELL_H

#include "document/json.h"
#include "support/support.h"

int enter_scratch_folder(void **state);
int leave_scratch_folder(void **state);

#define RUN_SHELL_TESTS(...) RUN_TESTS(enter_scratch_folder, leave_scratch_folder, __VA_ARGS__)

/* It stands until the next command. */
typedef struct outcome {
    const char *out, *err;
} outcome;

/* Fails the test unless the command exits with `status`. */
RT_PRINTF(2) outcome run(int status, const char *format, ...);

/* The same with "--json -" appended. The document stands until the test program ends. */
RT_PRINTF(2) json_t *run_json(int status, const char *format, ...);

/* The command must exit with 2, print nothing, and give one message that holds this text. */
RT_PRINTF(2) void run_refused(const char *message_part, const char *format, ...);

/* `mpirun -n RANKS roundtree-mpi analyze FLAGS`, which must succeed. */
RT_PRINTF(2) json_t *analyze(int ranks, const char *format, ...);

/* For tests that are not about the vector's length, whose grid takes most of an analysis. */
#define analyze_briefly(ranks, ...) analyze(ranks, "--longest 2 " __VA_ARGS__)

/* `mpirun -n RANKS roundtree audit REST`, which must succeed and leaves last.audit; then its
 * report. */
RT_PRINTF(2) json_t *audit(int ranks, const char *format, ...);

/* One of the lines that `tune` prints, with $MPIRUN and these flags for its mpirun, and this for
 * its
 * ./app. */
rt_phrase runnable(const json_t *document, size_t index, const char *flags, const char *program);

/* One of docs/examples/ must print the C one's exact line on 1, 2, 3, 5 and 8 ranks, and another
 * plain line on each. */
void assert_solves_alike(const char *example);

json_t *result_with(const json_t *document, const char *key, const char *text);
json_t *result_at(const json_t *document, size_t index);
json_t *result_named(const json_t *document, const char *name);

/* Compact JSON, to compare with text. It stands until the test program ends. */
const char *dump(const json_t *value);

void write_text(const char *path, const char *text);
void write_numbers(const char *path, const double *values, size_t rows, size_t columns);

#define assert_number(object, key, expected)                                                       \
    assert_between(rt_get_number(object, key), expected, expected)
#define assert_text(object, key, expected) assert_string_equal(rt_get_text(object, key), expected)

#endif
