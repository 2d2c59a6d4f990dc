/* What `analyze` and `tune` must not pass over in silence. */
#include "support/shell.h"

#define ANALYZE "roundtree-mpi analyze --trials 1 --longest 2 --algorithm library "

static const char *conclusion_of(const json_t *document) {
    return rt_get_text(document, "conclusion");
}

static void a_call_without_additions_gets_no_all_clear(void **state) {
    json_t *document = run_json(0, "$MPIRUN -n 1 " ANALYZE);
    assert_string_equal(
        conclusion_of(document),
        "There is nothing to analyze: on one rank, MPI adds no numbers. Use as many "
        "ranks as your job has, as in: mpirun -n 8 roundtree-mpi analyze");
    assert_null(rt_get(document, "answers"));
    assert_contains(conclusion_of(run_json(0, "$MPIRUN -n 2 " ANALYZE "--collective exscan")),
                    "nothing to analyze: in an exscan on two ranks");
    document =
        run_json(0, "$MPIRUN -n 1 env OMPI_COMM_WORLD_SIZE=4 " ANALYZE "--local sequential:9");
    assert_contains(conclusion_of(document),
                    "the local sum alone. The launcher started 4 processes");
}

RUN_SHELL_TESTS(TEST(a_call_without_additions_gets_no_all_clear))
