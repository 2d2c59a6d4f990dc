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

static const char *last_words(const char *crash, const char *command) {
    return run(0,
               "ulimit -c 0; ! $MPIRUN -n 2 env CRASH=%s "
               "LD_PRELOAD=$BUILD/tests/libcrashing_reduce.so roundtree-mpi %s "
               "--collective reduce --trials 1",
               crash, command)
        .err;
}

static void the_call_that_crashed_is_named(void **state) {
    assert_contains(
        last_words("fault", "analyze --count 16 --root 1 --in-place"),
        "rank 1 crashed with a segmentation fault inside this call: reduce of 128 x f64 "
        "on 2 ranks, root 1, in place, with MPI_SUM and the algorithm 'library'.");
    assert_contains(
        last_words("exit", "tune --sizes 8 --algorithm library:linear"),
        "rank 0 exited inside this call: reduce of 131072 x f64 on 2 ranks, root 0, not "
        "in place, with a user-defined op and the algorithm 'library:linear'.");
    assert_contains(last_words("later", "analyze --count 128"),
                    "rank 0 aborted after this call had returned: reduce of 128 x f64");
    assert_contains(last_words("stop", "analyze --count 128"),
                    "rank 0 was told to stop inside this call: reduce of 128 x f64");
    assert_contains(last_words("error", "analyze --count 128"),
                    "this call failed: reduce of 128 x f64 on 2 ranks, root 0, not in place");
}

static void a_call_longer_than_asked_for_is_declared(void **state) {
    json_t *document = run_json(0, "$MPIRUN -n 2 " ANALYZE "--count 1 --algorithm library:ring");
    assert_contains(dump(rt_get(document, "notes")), "counts up to 131072, since only a long");
}

#define RULES "--mca coll_tuned_dynamic_rules_filename "
#define SWITCHED_ON "--mca coll_tuned_use_dynamic_rules 1 "

static void a_rules_file_that_does_nothing_is_named(void **state) {
    write_text("ring", "1\n2\n1\n2\n2\n0 3 0 0\n1024 4 0 0\n");
    json_t *document = run_json(0, "$MPIRUN -n 3 " SWITCHED_ON RULES "ring " ANALYZE);
    assert_number(result_at(document, 0), "distinct_trees", 3);
    assert_null(strstr(conclusion_of(document), "rules file"));
    assert_contains(dump(rt_get(document, "notes")),
                    "Line 7 of the rules file ring chooses algorithm 4");
    write_text("apart", "test $OMPI_COMM_WORLD_RANK = 1 || cd bare\nexec \"$@\"\n");
    document = run_json(0, "mkdir bare; $MPIRUN -n 2 " SWITCHED_ON RULES "ring sh apart " ANALYZE
                           "--count 1");
    assert_contains(conclusion_of(document), "The rules file ring reaches rank 1 but not rank 0.");
    assert_contains(conclusion_of(document), "The rules file ring is missing");
    assert_contains(dump(rt_get(document, "notes")), "counts up to 2, to see whether the tree");
}

/* To force algorithms, tune switches the rules on itself, and takes the file's name away. */
static void tune_speaks_of_idle_rules_and_long_calls(void **state) {
    write_text("empty", "0");
    json_t *document =
        run_json(0, "$MPIRUN -n 2 " RULES
                    "empty roundtree-mpi tune --sizes 8 --trials 1 --algorithm library:ring");
    assert_contains(conclusion_of(document), "The rules file empty is idle: Open MPI reads it only "
                                             "with --mca coll_tuned_use_dynamic_rules 1.");
    assert_contains(dump(rt_get(document, "notes")),
                    "counts up to 131072. The sizes that it tuned for end at count 1.");
}

RUN_SHELL_TESTS(TEST(a_call_without_additions_gets_no_all_clear),
                TEST(the_call_that_crashed_is_named),
                TEST(a_call_longer_than_asked_for_is_declared),
                TEST(a_rules_file_that_does_nothing_is_named),
                TEST(tune_speaks_of_idle_rules_and_long_calls))
