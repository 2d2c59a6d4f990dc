/* The audit uses little of the job's stack, and keeps no pointer into it. */
#include "support/shell.h"

static void a_small_thread_can_sum_and_finalize(void **state) {
#ifdef __SANITIZE_ADDRESS__
    skip(); /* the sanitizer itself needs a larger stack */
#endif
    static const char *const flags[] = {"", "--replace exact", "--replace ring --only 'scan_*'"};
    for (size_t i = 0; i < RT_LENGTH(flags); i++) {
        json_t *document = audit(3, "%s -- troubled_job small-stack", flags[i]);
        assert_text(result_with(document, "collective", "scan"), "function", "scan_and_finish");
        if (*flags[i])
            assert_number(document, "replaced_calls", 3);
    }
}

static void an_error_handler_can_jump_out_of_a_wrapper(void **state) {
    static const char *const flags[] = {"", "--replace exact"};
    for (size_t i = 0; i < RT_LENGTH(flags); i++) {
        double sampled = 0;
        RT_EACH (site, rt_get(audit(2, "%s -- troubled_job jumps", flags[i]), "results"))
            sampled += rt_get_number(site, "sampled");
        assert_same_bits(sampled, 5);
    }
}

RUN_SHELL_TESTS(TEST(a_small_thread_can_sum_and_finalize),
                TEST(an_error_handler_can_jump_out_of_a_wrapper))
