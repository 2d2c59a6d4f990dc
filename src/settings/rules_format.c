/* The rules file that Open MPI reads up to version 5. */
#include "settings/rules.h"
#include "settings/rules_formats.h"

#include <inttypes.h>

/* Open MPI's numbers for the collectives, in the order that it wants them. */
static const struct {
    rt_collective collective;
    int id;
} collectives[] = {{RT_ALLREDUCE, 2}, {RT_REDUCE, 11}};

static void write_block(FILE *out, const rt_rule_block *block) {
    fprintf(out, "%" PRIu64 " # ranks and more\n", block->from_ranks);
    fprintf(out, "%zu # rules: from bytes, algorithm, fan-out, segment bytes\n",
            block->rules.count);
    for (size_t i = 0; i < block->rules.count; i++) {
        const rt_rule *rule = &block->rules.items[i];
        const rt_setting *setting = rt_setting_for_tuned(rule);
        if (setting)
            fprintf(out, "%" PRIu64 " %" PRIu64 " %" PRIu64 " %" PRIu64 " # %s\n", rule->from_bytes,
                    setting->value, setting->fanout, setting->segment_bytes, setting->algorithm);
        else
            fprintf(out, "%" PRIu64 " 0 0 0 # the default\n", rule->from_bytes);
    }
}

rt_status rt_write_open_mpi_rules(FILE *out, const void *content) {
    const rt_settings_request *request = content;
    fputs("# For coll_tuned_dynamic_rules_filename; written by roundtree-mpi tune.\n", out);
    fprintf(out, "%zu # collectives\n", RT_LENGTH(collectives));
    for (size_t i = 0; i < RT_LENGTH(collectives); i++) {
        rt_collective collective = collectives[i].collective;
        RT_SCOPED_RULE_BLOCKS blocks = {0};
        RT_TRY(rt_make_rules(request->tuning, collective, request->is_sweep, &blocks));
        fprintf(out, "\n%d # %s\n%zu # communicator sizes\n", collectives[i].id,
                rt_collective_names[collective], blocks.count);
        for (size_t block = 0; block < blocks.count; block++)
            write_block(out, &blocks.items[block]);
    }
    return RT_OK;
}
