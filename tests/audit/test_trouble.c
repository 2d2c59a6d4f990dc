/* The audit's own trouble never ends a healthy job. */
#include "support/shell.h"

#include <mpi.h>
#ifdef OPEN_MPI
#include <mpi-ext.h>
#endif

static size_t occurrences(const char *text, const char *part) {
    size_t count = 0;
    for (; (text = strstr(text, part)); text++)
        count++;
    return count;
}

static void assert_warns_once_and_runs(const char *flags, const char *job) {
    outcome o = run(0,
                    "rm -f late; $MPIRUN -n 4 %s env ROUNDTREE_START_TIMEOUT=0.2 "
                    "LD_PRELOAD=$BUILD/tests/libslow_library.so "
                    "roundtree audit --output late -- %s",
                    flags, job);
    assert_int_equal(occurrences(o.err, "roundtree:"), 1);
    assert_contains(o.err, "goes on waiting");
    run(0, "roundtree report late --check && test ! -e late.waiting");
}

static void a_late_rank_is_waited_for(void **state) {
#ifdef OPEN_MPI
    assert_warns_once_and_runs("--mca async_mpi_init 1", "lifetime_job plain");
#endif
#ifdef RT_HAVE_MPI_SESSION_INIT
    assert_warns_once_and_runs("", "lifetime_job sessions");
#endif
}

static void assert_review_was_given_up(outcome o, size_t survivors) {
    assert_int_equal(occurrences(o.out, "finished with"), survivors);
    assert_int_equal(occurrences(o.err, "roundtree:"), 1);
    assert_contains(o.err, "roundtree report can still read");
    json_t *document = run_json(0, "test ! -e cut && roundtree report cut");
    assert_number(result_at(document, 0), "calls", 1);
    run(0, "rm -r cut.spool");
}

static void a_job_outlives_a_review_that_fails(void **state) {
    assert_review_was_given_up(run(0,
                                   "$MPIRUN -n 5 env LD_PRELOAD=$BUILD/tests/libfailing_library.so "
                                   "roundtree audit --output cut -- troubled_job plain"),
                               5);
}

static void a_job_without_a_record_outlives_a_lost_rank(void **state) {
#if defined(OPEN_MPI) && OMPI_MAJOR_VERSION < 5
    outcome o = run(0, "$MPIRUN --enable-recovery --mca async_mpi_finalize 1 -n 3 "
                       "env ROUNDTREE_FINISH_TIMEOUT=0.2 roundtree audit --record none --fix-order "
                       "-- troubled_job dying-rank 2");
    assert_int_equal(occurrences(o.out, "finished with"), 2);
    assert_int_equal(occurrences(o.err, "roundtree:"), 0);
#else
    skip(); /* this library has no such mode */
#endif
}

static void the_survivors_of_a_lost_rank_finish(void **state) {
#ifdef OMPI_HAVE_MPI_EXT_FTMPI
    for (int lost = 0; lost <= 2; lost += 2)
        assert_review_was_given_up(run(0,
                                       "$MPIRUN --with-ft ulfm -n 3 roundtree audit --output cut "
                                       "-- troubled_job lost-rank %d; true",
                                       lost),
                                   2);
#else
    skip(); /* no job survives a lost rank on this library */
#endif
}

/* The library's own wait at the end of MPI hangs in one such job in eight, so it is switched off.
 */
static void a_rank_that_dies_unnoticed_is_not_waited_for(void **state) {
#if defined(OPEN_MPI) && OMPI_MAJOR_VERSION < 5
    for (int lost = 0; lost <= 2; lost += 2)
        assert_review_was_given_up(
            run(0,
                "$MPIRUN --enable-recovery --mca async_mpi_finalize 1 -n 3 "
                "env ROUNDTREE_FINISH_TIMEOUT=0.2 roundtree audit --output cut -- "
                "troubled_job dying-rank %d",
                lost),
            2);
#else
    skip(); /* this library has no such mode */
#endif
}

static void a_rank_that_is_short_of_memory_finishes(void **state) {
#ifdef __SANITIZE_ADDRESS__
    skip(); /* the sanitizer itself needs more */
#endif
    outcome o =
        run(0, "$MPIRUN -n 2 roundtree audit --output cut -- troubled_job short-of-memory 1");
    assert_contains(o.err, "too little memory");
    assert_review_was_given_up(o, 2);
}

static void jobs_that_share_an_output_each_get_an_audit(void **state) {
    run(0, "for i in 1 2 3 4; do mkdir -p tmp$i; TMPDIR=$PWD/tmp$i $MPIRUN -n 1 roundtree audit "
           "--spool none --output shared -- troubled_job plain & done; wait; "
           "for audit in shared shared.{1,2,3}; do roundtree report $audit --check || exit; done");
}

static void a_warning_to_a_closed_pipe_ends_no_rank(void **state) {
    run(0, "$MPIRUN -n 1 bash -c 'exec 2> >(true); wait $!; exec env --default-signal=PIPE "
           "roundtree audit --output no/folder -- troubled_job plain'");
}

static void one_buffer_for_both_gets_the_librarys_answer(void **state) {
    run(0, "$MPIRUN -n 2 troubled_job one-buffer >bare");
    audit(2, "--replace exact -- troubled_job one-buffer >replaced");
    run(0, "grep -q '[1-9]' bare && diff bare replaced >&2");
}

static void pending_replacements_share_one_limit(void **state) {
    double bare = strtod(run(0, "$MPIRUN -n 3 troubled_job many-pending").out, NULL);
    outcome o = run(0, "ROUNDTREE_REPLACE_MEMORY=16 $MPIRUN -n 3 roundtree audit --replace exact "
                       "--output pending -- troubled_job many-pending");
    assert_contains(o.err, "ROUNDTREE_REPLACE_MEMORY");
#ifndef __SANITIZE_ADDRESS__                           /* which keeps freed memory */
    assert_between(strtod(o.out, NULL), 0, bare + 64); /* without a limit, it is 192 MiB more */
#endif
    assert_true(bare > 48);
    /* The first sum blocks, and each of the others takes 4 MiB. */
    json_t *document = run_json(0, "roundtree report pending --check");
    assert_number(document, "replaced_calls", 1 + 16.0 / 4);
    assert_number(document, "unreplaced_calls", 48 - 16.0 / 4);
}

RUN_SHELL_TESTS(TEST(a_late_rank_is_waited_for), TEST(a_job_outlives_a_review_that_fails),
                TEST(a_job_without_a_record_outlives_a_lost_rank),
                TEST(the_survivors_of_a_lost_rank_finish),
                TEST(a_rank_that_dies_unnoticed_is_not_waited_for),
                TEST(a_rank_that_is_short_of_memory_finishes),
                TEST(jobs_that_share_an_output_each_get_an_audit),
                TEST(a_warning_to_a_closed_pipe_ends_no_rank),
                TEST(one_buffer_for_both_gets_the_librarys_answer),
                TEST(pending_replacements_share_one_limit))
