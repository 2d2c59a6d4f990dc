/* Where spools go, and what is left of them after a crash. */
#include "support/shell.h"

/* What the ranks' timers and a running job add. */
static json_t *comparable(json_t *document) {
    static const char *const kept[] = {"name",         "calls",    "calls_sampled", "sampled",
                                       "measured_rms", "max_ulps", "relative_rms",  "worst_sum",
                                       "cause",        "recorded", "recorded_rms",  "call_digests"};
    json_t *sites = rt_append(document, "comparable", json_array());
    RT_EACH (site, rt_get(document, "results"))
        for (size_t i = 0; i < RT_LENGTH(kept); i++)
            assert_int_equal(json_array_append(sites, rt_get(site, kept[i])), 0);
    return sites;
}

static void one_judge_and_several_give_the_same_audit(void **state) {
    json_t *shared = audit(
        3,
        "--sample all -- env BEFORE_THE_END='cp -r last.audit.spool copy' report_job healthy 2500");
    assert_string_equal(run(0, "ls copy | wc -l").out, "1\n");
    assert_number(result_at(shared, 0), "sampled", 2500);
    assert_true(
        json_equal(comparable(shared), comparable(run_json(0, "roundtree report copy/host-*"))));
}

static void spools_go_where_they_are_sent(void **state) {
    json_t *document = audit(2, "--spool 'local disk/a' -- env BEFORE_THE_END='find . -name "
                                "host-\\* -path ./l\\* >seen' report_job wrapped");
    assert_non_null(
        rt_after_prefix(run(0, "cat seen").out, "./local disk/a/last.audit.spool/host-0-"));
    assert_string_equal(run(0, "ls 'local disk/a'").out, "");
    assert_number(result_at(document, 0), "sampled", 5);
    document = audit(2, "--spool none -- env BEFORE_THE_END='ls >seen' report_job wrapped");
    run(1, "grep spool seen");
    assert_number(result_at(document, 0), "sampled", 5);
}

static void no_gate_passes_a_full_sample_that_was_cut_short(void **state) {
    run(0, "! $MPIRUN -n 2 roundtree audit --sample all --output cut -- env BEFORE_THE_END=false "
           "report_job healthy 9");
    assert_contains(run(1, "roundtree report cut --check").out,
                    "--check fails: the job or its audit was cut short");
    assert_contains(run(1, "roundtree report cut --fail-above-ulps 9").out,
                    "--sample all was cut short");
}

static void a_damaged_spool_costs_only_what_is_damaged(void **state) {
    run(0, "! $MPIRUN -n 2 roundtree audit --output a -- env BEFORE_THE_END=false report_job "
           "healthy 9");
    run(0, "cp a.spool/host-* short && truncate -s -70000 short");
    json_t *document = run_json(0, "roundtree report short");
    assert_contains(dump(rt_get(document, "notes")), "is cut short");
    assert_text(result_at(document, 0), "cause", "unsampled");
    assert_number(result_at(document, 0), "calls", 9);
    assert_contains(dump(rt_get(run_json(0, "roundtree report a.spool a.spool"), "notes")),
                    "repeats rank");
    run(0, "! $MPIRUN -n 1 roundtree audit --output b -- env BEFORE_THE_END=false report_job "
           "healthy 9");
    run_refused("are of different runs", "roundtree report a.spool b.spool");
    run_refused("has spool version 9", "printf '\\11' | dd conv=notrunc status=none bs=1 seek=16 "
                                       "of=short; roundtree report short");
    run_refused("holds no spool", "mkdir nothing; roundtree report nothing");
    run_refused("--check is for audits",
                "roundtree score ring:4 --json s.json >/dev/null; roundtree report s.json --check");
}

RUN_SHELL_TESTS(TEST(one_judge_and_several_give_the_same_audit),
                TEST(spools_go_where_they_are_sent),
                TEST(no_gate_passes_a_full_sample_that_was_cut_short),
                TEST(a_damaged_spool_costs_only_what_is_damaged))
