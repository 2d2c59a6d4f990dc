/* Which setting holds at which sizes, for every form of rules file. */
#include "settings/rules.h"

static bool same_setting(const json_t *a, const json_t *b) {
    return rt_get(a, RT_KEY(setting)) &&
           rt_text_is(rt_get(b, RT_KEY(setting)), RT_KEY(algorithm),
                      rt_get_text(rt_get(a, RT_KEY(setting)), RT_KEY(algorithm)));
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
        double bytes = rt_get_number(row, RT_KEY(bytes));
        bool agreed = rt_get(row, RT_KEY(setting));
        RT_EACH (other, rows)
            agreed &= rt_get_number(other, RT_KEY(bytes)) != bytes || same_setting(row, other);
        const json_t *previous = json_array_get(rows, row_index - 1);
        if (!agreed || rt_get_number(previous, RT_KEY(bytes)) == bytes)
            continue;
        if (!swept || !same_setting(row, previous))
            add_rule(rules, bytes, rt_get(row, RT_KEY(setting)));
        if (!swept || !same_setting(row, json_array_get(rows, row_index + 1)))
            add_rule(rules, bytes + 1, NULL);
    }
    return rules;
}

/* A block holds from its communicator size upwards, so blocks without rules bound the others. */
static json_t *blocks_of(const json_t *document, const char *collective) {
    json_t *blocks = json_pack("[{si s[]}]", "ranks", 1, "rows");
    RT_EACH (row, rt_get(document, RT_KEY(decisions))) {
        if (!rt_text_is(row, RT_KEY(collective), collective))
            continue;
        double ranks = rt_get_number(row, RT_KEY(ranks));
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

json_t *rt_rule_blocks(const json_t *document, const char *collective) {
    bool swept = rt_get(rt_get(document, RT_KEY(environment)), RT_KEY(sizes));
    json_t *blocks = blocks_of(document, collective);
    RT_EACH (block, blocks)
        json_object_set_new(block, "rules", rules_of(rt_get(block, "rows"), swept));
    return blocks;
}

const json_t *rt_setting_for_tuned(const json_t *rule) {
    const json_t *setting = rt_get(rule, "setting");
    return rt_text_is(setting, RT_KEY(component), "han") ? NULL : setting;
}
