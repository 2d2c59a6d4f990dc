/* The rules file of Open MPI's han, which says what component serves each size. */
#include "settings/settings.h"

#include "settings/rules.h"

static void write_block(FILE *out, const json_t *block) {
    const json_t *rules = rt_get(block, "rules");
    fprintf(out, "%.0f # ranks and more\n%zu # rules: from bytes, component\n",
            rt_get_number(block, "ranks"), json_array_size(rules));
    RT_EACH (rule, rules) {
        const json_t *setting = rt_get(rule, "setting");
        const char *variant = rt_after_prefix(rt_get_text(setting, RT_KEY(algorithm)), "han_");
        fprintf(out, "%.0f %s%s\n", rt_get_number(rule, "bytes"),
                variant   ? "han @"
                : setting ? "tuned"
                          : "han",
                variant ? variant : "");
    }
}

rt_status rt_write_han_rules(FILE *out, const void *content) {
    static const char *const collectives[] = {"allreduce", "reduce"};
    fprintf(out,
            "# For coll_han_dynamic_rules_filename; written by roundtree-mpi tune.\n%zu # "
            "collectives\n",
            RT_LENGTH(collectives));
    for (size_t i = 0; i < RT_LENGTH(collectives); i++) {
        RT_OWNED_BY(json_t) *blocks = rt_rule_blocks(content, collectives[i]);
        fprintf(out, "\n%s\n1 # level\n2 # the whole communicator\n%zu # communicator sizes\n",
                collectives[i], json_array_size(blocks));
        RT_EACH (block, blocks)
            write_block(out, block);
    }
    return RT_OK;
}
