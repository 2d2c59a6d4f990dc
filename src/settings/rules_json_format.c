/* The rules file of Open MPI 6, which would take the older form's rank counts for upper bounds. */
#include "settings/settings.h"

#include "settings/rules.h"

/* Ranges include both ends, and a call outside them all gets the default, so none needs a fence. */
static json_t *ranges_of(const json_t *rules) {
    json_t *ranges = json_array();
    RT_EACH (rule, rules) {
        const json_t *setting = rt_setting_for_tuned(rule);
        if (!setting)
            continue;
        json_t *range = json_object();
        rt_put_number(range, "msg_size_min", rt_get_number(rule, "bytes"));
        rt_put_number(range, "msg_size_max",
                      rt_get_number(json_array_get(rules, rule_index + 1), "bytes") - 1);
        rt_put_text(range, "alg", rt_get_text(setting, RT_KEY(algorithm)));
        rt_put_number(range, "faninout", rt_get_number(setting, RT_KEY(fanout)));
        rt_put_number(range, "seg_size", rt_get_number(setting, RT_KEY(segment_bytes)));
        json_array_append_new(ranges, range);
    }
    return ranges;
}

rt_status rt_write_open_mpi_json_rules(FILE *out, const void *content) {
    static const char *const collectives[] = {"allreduce", "reduce"};
    RT_OWNED_BY(json_t) *file =
        json_pack("{si ss s{}}", "rule_file_version", 3, "module", "tuned", "collectives");
    for (size_t i = 0; i < RT_LENGTH(collectives); i++) {
        RT_OWNED_BY(json_t) *blocks = rt_rule_blocks(content, collectives[i]);
        RT_EACH (block, blocks) {
            RT_OWNED_BY(json_t) *ranges = ranges_of(rt_get(block, "rules"));
            json_int_t ranks = (json_int_t)rt_get_number(block, "ranks");
            if (json_array_size(ranges) > 0)
                rt_append(rt_get(file, "collectives"), collectives[i],
                          json_pack("{sI sI sO}", "comm_size_min", ranks, "comm_size_max", ranks,
                                    "rules", ranges));
        }
    }
    return rt_dump_json(out, file, 2);
}
