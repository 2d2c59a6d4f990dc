/* --replace on every form of sum. The job knows its exact sums from integers. */
#include "support/shell.h"

enum { FORMS = 6, FIRST_BRANCH = 15, MAXIMUM = 18, LINES = 19 };

typedef struct lines {
    char text[LINES][64];
    json_t *audit;
} lines;

static lines job_under(const char *flags) {
    lines l = {.audit = audit(5, "%s -- replaced_job >printed 2>warned", flags)};
    const char *at = run(0, "cat printed").out;
    for (size_t i = 0; i < LINES; i++, at = strchr(at, '\n') + 1) {
        assert_non_null(strchr(at, '\n'));
        snprintf(l.text[i], sizeof l.text[i], "%.*s", (int)strcspn(at, "\n"), at);
    }
    return l;
}

static lines plain;

static void every_sum_is_replaced_and_the_rest_is_counted(void **state) {
    plain = job_under("");
    lines exact = job_under("--replace exact");
    for (size_t i = 0; i < MAXIMUM; i++) {
        assert_contains(plain.text[i], " rounded ");
        assert_contains(exact.text[i], " exact ");
    }
    assert_string_equal(exact.text[MAXIMUM], plain.text[MAXIMUM]);
    assert_number(exact.audit, "replaced_calls", MAXIMUM);
    assert_number(exact.audit, "unreplaced_calls", 0); /* the maximum is seen to be no sum */
    assert_contains(rt_get_text(exact.audit, "conclusion"),
                    "18 calls were replaced by exact, and 0 ");
    assert_string_equal(run(0, "cat warned").out, "");
    assert_text(result_with(exact.audit, "collective", "iscan"), "verdict", "verified");
}

static void a_tree_is_the_same_whether_or_not_the_call_blocks(void **state) {
    static const char *const trees[] = {"ring", "binomial", "rabenseifner", "hierarchical"};
    for (size_t t = 0; t < RT_LENGTH(trees); t++) {
        lines l = job_under(rt_phrase_of("--replace %s", trees[t]).text);
        for (size_t i = 0; i < FORMS; i++)
            assert_string_equal(l.text[i], l.text[FORMS + i]);
        assert_text(result_with(l.audit, "collective", "ireduce_scatter"), "verdict", "verified");
    }
}

static void a_shuffle_repeats_from_its_seed_and_stays_legal(void **state) {
    lines first = job_under("--replace shuffle:1");
    run(0, "roundtree report last.audit --check");
    lines again = job_under("--replace shuffle:1");
    assert_memory_equal(again.text, first.text, sizeof first.text);
    lines other = job_under("--replace shuffle:2");
    size_t differing = 0;
    for (size_t i = 0; i < MAXIMUM; i++)
        differing += strcmp(first.text[i], other.text[i]) != 0;
    assert_true(differing >= MAXIMUM - 3);
    assert_string_not_equal(first.text[12], first.text[13]); /* two starts of one request */
}

static void only_reaches_a_call_by_any_ranks_path(void **state) {
    lines l = job_under("--replace exact --only by_last_rank");
    for (size_t i = 0; i < LINES; i++)
        if (i == FIRST_BRANCH || i == FIRST_BRANCH + 1)
            assert_contains(l.text[i], " exact ");
        else
            assert_string_equal(l.text[i], plain.text[i]);
    assert_number(l.audit, "replaced_calls", 2);
    l = job_under(
        rt_phrase_of("--replace library --only path:%s --only 'persist*' --otherwise exact",
                     rt_get_text(result_with(plain.audit, "collective", "scan"), "path"))
            .text);
    for (size_t i = 0; i < MAXIMUM; i++)
        assert_contains(l.text[i], i == 4 || i == 12 || i == 13 ? " rounded " : " exact ");
    assert_contains(rt_get_text(job_under("--replace exact --only nowhere").audit, "conclusion"),
                    "--only matched no sum");
}

static void mistakes_are_refused(void **state) {
    run_refused("shuffle:SEED", "roundtree audit --replace shuffle -- true");
    run_refused("--only limits --replace", "roundtree audit --only main -- true");
}

/* Libraries gather in another way on a power of two of ranks. */
static void a_restarted_request_gets_the_new_terms(void **state) {
    audit(4, "--replace exact -- replaced_job >printed");
    assert_string_equal(run(0, "grep -c '^persistent exact' printed").out, "2\n");
}

RUN_SHELL_TESTS(TEST(a_restarted_request_gets_the_new_terms),
                TEST(every_sum_is_replaced_and_the_rest_is_counted),
                TEST(a_tree_is_the_same_whether_or_not_the_call_blocks),
                TEST(a_shuffle_repeats_from_its_seed_and_stays_legal),
                TEST(only_reaches_a_call_by_any_ranks_path), TEST(mistakes_are_refused))
