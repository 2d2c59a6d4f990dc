#include "report/handover.h"

#include <math.h>

/* Open MPI's numbers for the collectives, in the order that it wants them. */
static const struct {
    const char *name;
    int id;
} collectives[] = {{"allreduce", 2}, {"reduce", 11}};

static bool same_setting(const json_t *a, const json_t *b) {
    return rt_get_number(rt_get(a, "setting"), "value") ==
           rt_get_number(rt_get(b, "setting"), "value");
}

/* Rules start at ascending sizes, so a later one for the same size takes the earlier one's place.
 */
static void add_rule(json_t *rules, double bytes, const json_t *setting) {
    size_t last = json_array_size(rules) - 1;
    if (rt_get_number(json_array_get(rules, last), "bytes") == bytes)
        json_array_remove(rules, last);
    json_array_append_new(rules, json_pack("{sf sO*}", "bytes", bytes, "setting", setting));
}

/* A setting holds at a measured size, and in a sweep up to the next if that chose the same. Two
 * types with one size in bytes share a rule, so they must agree. */
static json_t *rules_of(const json_t *rows, bool swept) {
    json_t *rules = json_array();
    add_rule(rules, 0, NULL); /* Open MPI drops a block that does not start at 0 */
    RT_EACH (row, rows) {
        double bytes = rt_get_number(row, "bytes");
        bool agreed = rt_get(row, "setting");
        RT_EACH (other, rows)
            agreed &= rt_get_number(other, "bytes") != bytes || same_setting(row, other);
        const json_t *previous = json_array_get(rows, row_index - 1);
        if (!agreed || rt_get_number(previous, "bytes") == bytes)
            continue;
        if (!swept || !same_setting(row, previous))
            add_rule(rules, bytes, rt_get(row, "setting"));
        if (!swept || !same_setting(row, json_array_get(rows, row_index + 1)))
            add_rule(rules, bytes + 1, NULL);
    }
    return rules;
}

/* A block holds from its communicator size upwards, so blocks without rules fence the others in. */
static json_t *blocks_of(const json_t *document, const char *collective) {
    json_t *blocks = json_pack("[{si s[]}]", "ranks", 1, "rows");
    RT_EACH (row, rt_get(document, "decisions")) {
        if (!rt_text_is(row, "collective", collective))
            continue;
        double ranks = rt_get_number(row, "ranks");
        size_t last = json_array_size(blocks) - 1;
        double fence = rt_get_number(json_array_get(blocks, last), "ranks");
        if (fence < ranks)
            json_array_append_new(blocks, json_pack("{sf s[]}", "ranks", ranks, "rows"));
        if (fence <= ranks)
            json_array_append_new(blocks, json_pack("{sf s[]}", "ranks", ranks + 1, "rows"));
        rt_append(json_array_get(blocks, json_array_size(blocks) - 2), "rows", json_incref(row));
    }
    return blocks;
}

static void write_block(FILE *out, const json_t *block, bool swept) {
    RT_OWNED_BY(json_t) *rules = rules_of(rt_get(block, "rows"), swept);
    fprintf(out,
            "%.0f # ranks and more\n%zu # rules: from bytes, algorithm, fan-out, segment bytes\n",
            rt_get_number(block, "ranks"), json_array_size(rules));
    RT_EACH (rule, rules) {
        const json_t *setting = rt_get(rule, "setting");
        fprintf(out, "%.0f %.0f %.0f %.0f # %s\n", rt_get_number(rule, "bytes"),
                fmax(rt_get_number(setting, "value"), 0), fmax(rt_get_number(setting, "fanout"), 0),
                fmax(rt_get_number(setting, "segment_bytes"), 0),
                setting ? rt_get_text(setting, "algorithm") : "the default");
    }
}

rt_status rt_write_open_mpi_rules(FILE *out, const void *content) {
    const json_t *document = content;
    bool swept = rt_get(rt_get(document, "environment"), "sizes");
    fprintf(out,
            "# For coll_tuned_dynamic_rules_filename; written by roundtree-mpi tune.\n%zu # "
            "collectives\n",
            RT_LENGTH(collectives));
    for (size_t i = 0; i < RT_LENGTH(collectives); i++) {
        RT_OWNED_BY(json_t) *blocks = blocks_of(document, collectives[i].name);
        fprintf(out, "\n%d # %s\n%zu # communicator sizes\n", collectives[i].id,
                collectives[i].name, json_array_size(blocks));
        RT_EACH (block, blocks)
            write_block(out, block, swept);
    }
    return RT_OK;
}
