/* Running commands with time-outs. */
#include "support/support.h"

#include "sensitivity/process.h"
#include "sensitivity/shell_words.h"

static rt_ending ending_of(const char *command, double timeout) {
    __attribute__((cleanup(rt_texts_clear))) rt_texts words = {0};
    rt_ending ending;
    assert_ok(rt_split_words(command, &words));
    assert_ok(rt_run_process(&(rt_process){&words, NULL, NULL, "/dev/null", "/dev/null", timeout},
                             &ending));
    return ending;
}

static void a_slow_command_hangs_and_a_suspended_one_does_not(void **state) {
    assert_true(ending_of("sleep 60", 0.1).hung);
    rt_ending ending = ending_of("sh -c '(sleep 4; kill -CONT $$) & kill -STOP $$; exit 5'", 3);
    assert_false(ending.hung);
    assert_int_equal(ending.status, 5);
}

RUN_TESTS(NULL, NULL, TEST(a_slow_command_hangs_and_a_suspended_one_does_not))
