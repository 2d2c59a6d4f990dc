/* Open MPI's rules files. The expected ones follow the schema in Open MPI 6's manual. */
#include "support/shell.h"

#include "settings/open_mpi_settings.h"

#include <stdlib.h>

static void decide(rt_tuning_result *tuning, rt_collective collective, uint64_t ranks,
                   uint64_t bytes, const char *algorithm, uint64_t value) {
    rt_size_decision *decision;
    assert_ok(RT_APPEND_RECORD(rt_size_decision, tuning->decisions, decision));
    decision->load.collective = collective;
    decision->load.ranks = ranks;
    decision->load.bytes = bytes;
    decision->range = tuning->decisions.count;
    if (!algorithm)
        return;
    assert_ok(RT_NEW_RECORD(rt_setting, decision->setting));
    *decision->setting = (rt_setting){.value = value, .fanout = 4, .segment_bytes = 1024};
    rt_set_text(&decision->setting->algorithm, algorithm);
}

static char *rules_for(const char *version, const rt_settings_request *request) {
    char *text;
    size_t length;
    FILE *out = open_memstream(&text, &length);
    assert_ok(rt_open_mpi_rules_writer(rt_release_of(version))(out, request));
    fclose(out);
    return text;
}

static void assert_json_rules(const rt_settings_request *request, const char *collectives) {
    RT_OWNED char *text = rules_for("Open MPI v6.0.0", request);
    RT_OWNED_BY(json_t) *file = json_loads(text, 0, NULL);
    RT_OWNED_BY(json_t) *expected = json_loads(collectives, 0, NULL);
    assert_number(file, "rule_file_version", 3);
    assert_text(file, "module", "tuned");
    if (!json_equal(rt_get(file, "collectives"), expected))
        fail_msg("%s does not hold %s", text, collectives);
}

#define RANKS(n) "{\"comm_size_min\":" #n ",\"comm_size_max\":" #n ",\"rules\":["
#define RULE(least, most, algorithm)                                                               \
    "{\"msg_size_min\":" #least ",\"msg_size_max\":" #most ",\"alg\":\"" #algorithm                \
    "\",\"faninout\":4,\"seg_size\":1024}"

static void join_the_last_two(rt_tuning_result *tuning) {
    rt_size_decision *last = &tuning->decisions.items[tuning->decisions.count - 1];
    last->range = last[-1].range;
}

static void an_audits_rules_cover_its_ranges_alone(void **state) {
    RT_SCOPED_RECORD(rt_tuning_result, tuning);
    const rt_settings_request request = {.tuning = &tuning};
    decide(&tuning, RT_ALLREDUCE, 4, 8, "ring", 4);
    decide(&tuning, RT_ALLREDUCE, 4, 32, "ring", 4);
    decide(&tuning, RT_ALLREDUCE, 4, 64, "ring", 4);
    join_the_last_two(&tuning);
    decide(&tuning, RT_ALLREDUCE, 4, 64, "ring", 4); /* another type with the same size */
    join_the_last_two(&tuning);
    decide(&tuning, RT_ALLREDUCE, 4, 72, NULL, 0);
    decide(&tuning, RT_ALLREDUCE, 5, 16, "rabenseifner", 6);
    decide(&tuning, RT_ALLREDUCE, 9, 16, NULL, 0);
    decide(&tuning, RT_REDUCE, 9, 800, "chain", 2);
    /* clang-format off */
    assert_json_rules(&request,
        "{\"allreduce\":[" RANKS(4) RULE(8, 8, ring) "," RULE(32, 64, ring) "]},"
                           RANKS(5) RULE(16, 16, rabenseifner) "]}],"
         "\"reduce\":["    RANKS(9) RULE(800, 800, chain) "]}]}");
    /* clang-format on */
}

static void a_sweep_joins_neighbours_that_chose_alike(void **state) {
    RT_SCOPED_RECORD(rt_tuning_result, tuning);
    const rt_settings_request request = {.tuning = &tuning, .is_sweep = true};
    decide(&tuning, RT_REDUCE, 7, 8, "chain", 2);
    decide(&tuning, RT_REDUCE, 7, 32, "chain", 2);
    decide(&tuning, RT_REDUCE, 7, 128, "binary", 4);
    decide(&tuning, RT_REDUCE, 7, 512, NULL, 0);
    decide(&tuning, RT_REDUCE, 7, 2048, "binary", 4);
    /* clang-format off */
    assert_json_rules(&request,
        "{\"reduce\":[" RANKS(7) RULE(8, 32, chain) "," RULE(128, 128, binary) ","
                                 RULE(2048, 2048, binary) "]}]}");
    /* clang-format on */
    RT_OWNED char *classic = rules_for("Open MPI v5.0.7", &request);
    assert_contains(classic,
                    "\n8 2 4 1024 # chain\n33 0 0 0 # the default\n128 4 4 1024 # binary\n");
}

static void no_setting_gives_no_rule(void **state) {
    RT_SCOPED_RECORD(rt_tuning_result, tuning);
    const rt_settings_request request = {.tuning = &tuning};
    decide(&tuning, RT_ALLREDUCE, 4, 8, NULL, 0);
    assert_json_rules(&request, "{}");
}

RUN_TESTS(NULL, NULL, TEST(an_audits_rules_cover_its_ranges_alone),
          TEST(a_sweep_joins_neighbours_that_chose_alike), TEST(no_setting_gives_no_rule))
