/* A refusal's advice, when it is followed, gives the right sum. */
#include "support/shell.h"

typedef struct advised {
    const char *text, *flags;
    const char *advice; /* which the refusal must hold, and which is then added to the flags */
} advised;

static void each_flag_that_is_offered_gives_the_sum(void **state) {
    static const advised cases[] = {
        {"day,rain\nMon,NA\nTue,1.5\nWed,5.75\n", "--column rain", "--skip-rows 2"},
        {"rain\n-\n1.5\n5.75\n", "", "--skip-rows 2"},
        {"Mon,Ulm,1.5\nTue,Hof,5.75\n", "", "--skip-columns 2"},
        {"2026-01-05,1.5\n2026-01-06,5.75\n", "", "--skip-columns 1"},
        {"3\n1.5 2.5\n3.25\n", "", "--skip-rows 1"},
        {"1.5,2.5\n3.25\n", "", "--column all"},
        {"rain\n1,5\n5,75\n", "", "--decimal comma"},
        {"rain\n1,5\n5,75\n", "--column rain", "--decimal comma"},
    };
    for (const advised *c = cases; c < cases + RT_LENGTH(cases); c++) {
        write_text("table", c->text);
        run_refused(c->advice, "roundtree sum table %s", c->flags);
        assert_number(result_at(run_json(0, "roundtree sum table %s %s", c->flags, c->advice), 0),
                      "exact", 7.25);
    }
}

static void no_flag_is_offered_that_would_lose_data(void **state) {
    static const char *const cases[][3] = {
        {"1.5,2\nNA,3\n", "--skip-columns", "put a number there, or delete the line"},
        {"1.5,2\n2.5,3\nTotal,5\n", "--skip-columns", "delete the line"},
        {"a,b\n1.5,2\n2.5,\n", "--column all", "fill in what is missing"},
        {"1.5\n\"1,250.5\"\n", "--skip-rows", "without thousands separators"},
        {"1.5 2.5\n7.5 3.5\n", "--decimal", "--column takes 1 to 2"},
        {"#1,1.5\n#2,2.5\n", "--", "needs double quotes"},
        {"1.5\n#DIV/0!\n", "thousands", "put a number there"},
        {"t,E\n0,\n1,2.5\n", "thousands", "delete the shorter line"},
        {"$1.50\n$2.50\n", "--", "units or other signs"},
    };
    for (size_t i = 0; i < RT_LENGTH(cases); i++) {
        write_text("table", cases[i][0]);
        const char *refusal = run(2, "roundtree sum table").err;
        assert_null(strstr(refusal, cases[i][1]));
        assert_contains(refusal, cases[i][2]);
    }
}

RUN_SHELL_TESTS(TEST(each_flag_that_is_offered_gives_the_sum),
                TEST(no_flag_is_offered_that_would_lose_data))
