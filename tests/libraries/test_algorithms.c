/* Every algorithm of every collective, on whichever library this is built for. */
#include "support/shell.h"

/* Equal shares on a power of two, and then neither. */
static void none_brings_the_library_down(void **state) {
    static const char *const collectives[] = {
        "allreduce", "reduce", "iallreduce", "ireduce", "reduce_scatter", "reduce_scatter_block",
        "scan",      "exscan", "iscan",      "iexscan"};
    for (size_t i = 0; i < 2 * RT_LENGTH(collectives); i++) {
        const json_t *results =
            rt_get(analyze(i % 2 ? 3 : 2,
                           "--collective %s --algorithm library:all --count 4 --trials 1 %s",
                           collectives[i / 2], i % 2 ? "--in-place" : ""),
                   "results");
        assert_true(json_array_size(results) > 0);
        RT_EACH (result, results)
            assert_text(result, "verdict", "verified");
    }
}

RUN_SHELL_TESTS(TEST(none_brings_the_library_down))
