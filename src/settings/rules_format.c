/* The rules file that Open MPI reads up to version 5. */
#include "settings/settings.h"

#include "settings/rules.h"

#include <math.h>

/* Open MPI's numbers for the collectives, in the order that it wants them. */
static const struct {
    const char *name;
    int id;
} collectives[] = {{"allreduce", 2}, {"reduce", 11}};

static void write_block(FILE *out, const json_t *block) {
    const json_t *rules = rt_get(block, "rules");
    fprintf(out,
            "%.0f # ranks and more\n%zu # rules: from bytes, algorithm, fan-out, segment bytes\n",
            rt_get_number(block, "ranks"), json_array_size(rules));
    RT_EACH (rule, rules) {
        const json_t *setting = rt_setting_for_tuned(rule);
        fprintf(out, "%.0f %.0f %.0f %.0f # %s\n", rt_get_number(rule, "bytes"),
                fmax(rt_get_number(setting, RT_KEY(value)), 0),
                fmax(rt_get_number(setting, RT_KEY(fanout)), 0),
                fmax(rt_get_number(setting, RT_KEY(segment_bytes)), 0),
                setting ? rt_get_text(setting, RT_KEY(algorithm)) : "the default");
    }
}

rt_status rt_write_open_mpi_rules(FILE *out, const void *content) {
    const json_t *document = content;
    fprintf(out,
            "# For coll_tuned_dynamic_rules_filename; written by roundtree-mpi tune.\n%zu # "
            "collectives\n",
            RT_LENGTH(collectives));
    for (size_t i = 0; i < RT_LENGTH(collectives); i++) {
        RT_OWNED_BY(json_t) *blocks = rt_rule_blocks(document, collectives[i].name);
        fprintf(out, "\n%d # %s\n%zu # communicator sizes\n", collectives[i].id,
                collectives[i].name, json_array_size(blocks));
        RT_EACH (block, blocks)
            write_block(out, block);
    }
    return RT_OK;
}
