#include "settings/rules.h"

#include <string.h>

void rt_rule_blocks_clear(rt_rule_blocks *blocks) {
    for (size_t i = 0; i < blocks->count; i++)
        free(blocks->items[i].rules.items);
    free(blocks->items);
}

/* Rules are added by ascending message size. One that starts where the last does replaces it. */
static rt_status add_rule(rt_rule_block *block, uint64_t from_bytes, const rt_setting *setting) {
    if (block->rules.count > 0 &&
        block->rules.items[block->rules.count - 1].from_bytes == from_bytes)
        block->rules.count--;
    RT_TRY(RT_RESERVE(block->rules.items, block->rules.capacity, block->rules.count + 1));
    block->rules.items[block->rules.count++] = (rt_rule){from_bytes, setting};
    return RT_OK;
}

/* Makes the last block one that starts at this rank count, and has only the default so far. */
static rt_status start_block(rt_rule_blocks *blocks, uint64_t from_ranks) {
    if (blocks->count > 0 && blocks->items[blocks->count - 1].from_ranks == from_ranks)
        return RT_OK;
    RT_TRY(RT_RESERVE(blocks->items, blocks->capacity, blocks->count + 1));
    rt_rule_block *block = &blocks->items[blocks->count++];
    *block = (rt_rule_block){.from_ranks = from_ranks};
    return add_rule(block, 0, NULL); /* Open MPI drops a block that does not start at 0 */
}

/* Whether one rule reaches from a decision to the next. */
static bool share_a_rule(const rt_size_decision *a, const rt_size_decision *b, bool is_sweep) {
    return a->setting && b->setting && strcmp(a->setting->algorithm, b->setting->algorithm) == 0 &&
           (is_sweep || a->range == b->range);
}

/* The decisions from `first` up to `end` are those of the block's rank count and collective. */
static rt_status fill_block(rt_rule_block *block, const rt_size_decision *first,
                            const rt_size_decision *end, bool is_sweep) {
    for (const rt_size_decision *own = first; own < end; own++) {
        if (!own->setting)
            continue;
        if (own == first || !share_a_rule(own - 1, own, is_sweep))
            RT_TRY(add_rule(block, own->load.bytes, own->setting));
        if (own + 1 == end || !share_a_rule(own, own + 1, is_sweep))
            RT_TRY(add_rule(block, own->load.bytes + 1, NULL));
    }
    return RT_OK;
}

rt_status rt_make_rules(const rt_tuning_result *tuning, rt_collective collective, bool is_sweep,
                        rt_rule_blocks *blocks) {
    const rt_size_decision *decisions = tuning->decisions.items;
    RT_TRY(start_block(blocks, 1));
    for (size_t first = 0, end; first < tuning->decisions.count; first = end) {
        const rt_load_summary *load = &decisions[first].load;
        end = first + 1;
        while (end < tuning->decisions.count && decisions[end].load.ranks == load->ranks &&
               decisions[end].load.collective == load->collective)
            end++;
        if (load->collective != collective)
            continue;
        RT_TRY(start_block(blocks, load->ranks));
        RT_TRY(fill_block(&blocks->items[blocks->count - 1], decisions + first, decisions + end,
                          is_sweep));
        RT_TRY(start_block(blocks, load->ranks + 1));
    }
    return RT_OK;
}

const rt_setting *rt_setting_for_tuned(const rt_rule *rule) {
    const rt_setting *setting = rule->setting;
    bool is_hans = setting && setting->component && strcmp(setting->component, "han") == 0;
    return is_hans ? NULL : setting;
}
