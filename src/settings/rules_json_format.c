/* The rules file of Open MPI 6, which would take the older form's rank counts for upper bounds. */
#include "document/json.h"
#include "settings/rules.h"
#include "settings/rules_formats.h"

/* This form has ranges that include both ends, and a call outside them all gets the default. So
 * only the rules with a setting are written, each up to where the next rule starts. */
static json_t *ranges_of(const rt_rule_block *block) {
    json_t *ranges = json_array();
    for (size_t i = 0; i + 1 < block->rules.count; i++) {
        const rt_rule *rule = &block->rules.items[i];
        const rt_setting *setting = rt_setting_for_tuned(rule);
        if (!setting)
            continue;
        json_t *range = json_object();
        rt_put_count(range, "msg_size_min", rule->from_bytes);
        rt_put_count(range, "msg_size_max", rule[1].from_bytes - 1);
        rt_put_text(range, "alg", setting->algorithm);
        rt_put_count(range, "faninout", setting->fanout);
        rt_put_count(range, "seg_size", setting->segment_bytes);
        json_array_append_new(ranges, range);
    }
    return ranges;
}

rt_status rt_write_open_mpi_json_rules(FILE *out, const void *content) {
    static const rt_collective collectives[] = {RT_ALLREDUCE, RT_REDUCE};
    const rt_settings_request *request = content;
    RT_OWNED_BY(json_t) *file =
        json_pack("{si ss s{}}", "rule_file_version", 3, "module", "tuned", "collectives");
    for (size_t i = 0; i < RT_LENGTH(collectives); i++) {
        RT_SCOPED_RULE_BLOCKS blocks = {0};
        RT_TRY(rt_make_rules(request->tuning, collectives[i], request->is_sweep, &blocks));
        for (size_t block = 0; block < blocks.count; block++) {
            RT_OWNED_BY(json_t) *ranges = ranges_of(&blocks.items[block]);
            json_int_t ranks = (json_int_t)blocks.items[block].from_ranks;
            if (json_array_size(ranges) > 0)
                rt_append(rt_get(file, "collectives"), rt_collective_names[collectives[i]],
                          json_pack("{sI sI sO}", "comm_size_min", ranks, "comm_size_max", ranks,
                                    "rules", ranges));
        }
    }
    return rt_dump_json(out, file, 2);
}
