/* Real jobs on the three hosts of cluster.sh. */
#include "support/shell.h"

#include "document/result.h"

#define CLUSTER "$SOURCE/tests/hosts/cluster.sh "
/* The planted sum needs four ranks. Its inputs are 2^53, 1, 1 and -2^53. */
#define FOUR_RANKS "$MPIRUN --timeout 60 -H n1:2,n2:1,n3:1 -n 4 "
#define PRELOAD "env LD_PRELOAD=$(echo $BUILD/lib*/libroundtree-audit.so) "

/* Without this, the other tests could pass on one host. */
static void ranks_land_on_three_hosts(void **state) {
    assert_string_equal(run(0, CLUSTER FOUR_RANKS "uname -n | sort").out, "n1\nn1\nn2\nn3\n");
}

static double planted_sum(const char *launch) {
    outcome o = run(0, CLUSTER FOUR_RANKS "%s audited_job planted", launch);
    assert_contains(o.out, "0x");
    return strtod(o.out, NULL);
}

static const json_t *assert_planted(const char *path, double sum) {
    json_t *document = run_json(0, "roundtree report %s", path);
    assert_true(json_is_true(rt_get(document, "complete")));
    assert_int_equal(json_array_size(rt_get(document, "results")), 2);
    const json_t *loop = result_with(document, "function", "sum_of");
    assert_number(loop, "calls", 20);
    assert_number(loop, "max_abs_error", 0);
    const json_t *site = result_with(document, "function", "cancelling");
    assert_number(site, "calls", 1);
    assert_number(site, "leaves", 4);
    assert_number(site, "max_abs_error", fabs(sum - 2));
    assert_text(site, "verdict", "verified");
    return site;
}

/* The tree must explain the sum that the library gives without an audit. */
static void assert_audited(const char *path, double sum) {
    const double inputs[] = {0x1p53, 1, 1, -0x1p53};
    RT_OWNED_BY(rt_tree) *tree = tree_of(rt_first_newick(assert_planted(path, sum)));
    assert_same_bits(oracle_tree_sum(tree, RT_F64, inputs), sum);
    assert_true(sum != 2);
}

static void an_audit_spans_hosts_that_share_a_folder(void **state) {
    double bare = planted_sum("");
    assert_same_bits(planted_sum("roundtree audit --output shared.audit --"), bare);
    assert_audited("shared.audit", bare);
    run(0, "test ! -e shared.audit.spool");
}

static void an_audit_needs_no_shared_folder(void **state) {
    outcome o = run(0, CLUSTER "--local disk " FOUR_RANKS
                               "roundtree audit --output disk/job.audit -- audited_job planted");
    assert_audited("disk.n1/job.audit", strtod(o.out, NULL));
    assert_string_equal(run(0, "find disk* -mindepth 1").out, "disk.n1/job.audit\n");
}

static void a_full_sample_needs_no_shared_folder(void **state) {
    run(0, CLUSTER "--local own " FOUR_RANKS
                   "roundtree audit --sample all --output own/a -- report_job healthy 900");
    assert_number(result_at(run_json(0, "roundtree report own.n1/a --check"), 0), "sampled", 900);
}

/* The last rank is alone on n3, whose daemon and disk go with it. */
static void a_lost_host_is_named_and_the_rest_reported(void **state) {
    write_text("end_host", "kill -9 $(ps -o ppid= -p $1) $1");
    run(0, CLUSTER "--local scratch " FOUR_RANKS "roundtree audit --spool scratch --output lost -- "
                   "env BEFORE_THE_END='sh end_host $PPID' report_job healthy 9 || true");
    assert_string_equal(run(0, "find scratch.n? -type f | cut -d- -f1,2").out,
                        "scratch.n1/lost.spool/host-0\nscratch.n2/lost.spool/host-2\nscratch.n3/"
                        "lost.spool/host-3\n");
    assert_number(result_at(run_json(0, "roundtree report scratch.n?"), 0), "sampled", 9);
    json_t *document = run_json(1, "roundtree report scratch.n1 scratch.n2 --check");
    assert_string_equal(dump(rt_get(document, "missing_ranks")), "[[3,3]]");
    assert_number(result_at(document, 0), "calls", 9);
}

static void the_exact_replacement_spans_hosts(void **state) {
    assert_same_bits(planted_sum("roundtree audit --output exact.audit --replace exact --"), 2);
    assert_text(assert_planted("exact.audit", 2), "shape", "exact");
}

static void analyze_verifies_trees_across_hosts(void **state) {
    json_t *document =
        run_json(0, CLUSTER
                 "$MPIRUN --timeout 60 -H n1:2,n2:2,n3:2 -n 6 --map-by node roundtree-mpi analyze "
                 "--algorithm library,hierarchical --count 8 --trials 10");
    assert_number(rt_get(document, "environment"), "hosts", 3);
    assert_text(result_named(document, "library"), "verdict", "verified");
    assert_number(result_named(document, "library"), "leaves", 6);
    const json_t *ours = result_named(document, "hierarchical");
    assert_text(ours, "verdict", "verified");
    for (int host = 0; host < 3; host++)
        assert_contains(rt_first_newick(ours), rt_phrase_of("(%d,%d)", host, host + 3).text);
}

static void a_preload_on_one_host_stops_the_job_with_one_message(void **state) {
    double bare = planted_sum("");
    outcome o = run(2, CLUSTER PRELOAD "ROUNDTREE_START_TIMEOUT=2 " FOUR_RANKS
                                       "audited_job planted 2>errors");
    assert_string_equal(o.out, "");
    const char *message = run(0, "grep --text ^roundtree errors").out;
    assert_non_null(rt_after_prefix(message, "roundtree: not every rank"));
    assert_contains(message, "-x LD_PRELOAD");
    assert_ptr_equal(strchr(message, '\n'), message + strlen(message) - 1);

    run(0,
        CLUSTER PRELOAD FOUR_RANKS "-x LD_PRELOAD -x ROUNDTREE_OUTPUT=cured audited_job planted");
    assert_audited("cured", bare);
}

RUN_SHELL_TESTS(TEST(ranks_land_on_three_hosts), TEST(an_audit_spans_hosts_that_share_a_folder),
                TEST(an_audit_needs_no_shared_folder), TEST(a_full_sample_needs_no_shared_folder),
                TEST(a_lost_host_is_named_and_the_rest_reported),
                TEST(the_exact_replacement_spans_hosts), TEST(analyze_verifies_trees_across_hosts),
                TEST(a_preload_on_one_host_stops_the_job_with_one_message))
