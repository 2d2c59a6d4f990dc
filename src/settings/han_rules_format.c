/* The rules file of Open MPI's han, which says what component serves each message size. */
#include "settings/rules.h"
#include "settings/rules_formats.h"

#include <inttypes.h>

/* han keeps the calls that have no setting. Its own algorithms, which roundtree calls han_NAME, are
 * written "han @NAME". */
static void write_rule(FILE *out, const rt_rule *rule) {
    const char *han_algorithm =
        rule->setting ? rt_after_prefix(rule->setting->algorithm, "han_") : NULL;
    if (han_algorithm)
        fprintf(out, "%" PRIu64 " han @%s\n", rule->from_bytes, han_algorithm);
    else
        fprintf(out, "%" PRIu64 " %s\n", rule->from_bytes, rule->setting ? "tuned" : "han");
}

static void write_block(FILE *out, const rt_rule_block *block) {
    fprintf(out, "%" PRIu64 " # ranks and more\n%zu # rules: from bytes, component\n",
            block->from_ranks, block->rules.count);
    for (size_t i = 0; i < block->rules.count; i++)
        write_rule(out, &block->rules.items[i]);
}

rt_status rt_write_han_rules(FILE *out, const void *content) {
    static const rt_collective collectives[] = {RT_ALLREDUCE, RT_REDUCE};
    const rt_settings_request *request = content;
    fputs("# For coll_han_dynamic_rules_filename; written by roundtree-mpi tune.\n", out);
    fprintf(out, "%zu # collectives\n", RT_LENGTH(collectives));
    for (size_t i = 0; i < RT_LENGTH(collectives); i++) {
        RT_SCOPED_RULE_BLOCKS blocks = {0};
        RT_TRY(rt_make_rules(request->tuning, collectives[i], request->is_sweep, &blocks));
        fprintf(out, "\n%s\n1 # level\n2 # the whole communicator\n%zu # communicator sizes\n",
                rt_collective_names[collectives[i]], blocks.count);
        for (size_t block = 0; block < blocks.count; block++)
            write_block(out, &blocks.items[block]);
    }
    return RT_OK;
}
