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

static bool have_same_setting(const rt_size_decision *a, const rt_size_decision *b) {
    return a->setting && b->setting && strcmp(a->setting->algorithm, b->setting->algorithm) == 0;
}

/* A rule knows only bytes, so calls of two datatypes with one message size share it. It can hold a
 * setting only if all their decisions have that setting. */
static bool all_of_its_bytes_agree(const rt_size_decision *own, const rt_size_decision *first,
                                   const rt_size_decision *end) {
    for (const rt_size_decision *other = first; other < end; other++)
        if (other->load.bytes == own->load.bytes && !have_same_setting(own, other))
            return false;
    return true;
}

/* The decisions from `first` up to `end` are those of the block's rank count and collective. */
static rt_status fill_block(rt_rule_block *block, const rt_size_decision *first,
                            const rt_size_decision *end, bool is_sweep) {
    for (const rt_size_decision *own = first; own < end; own++) {
        uint64_t bytes = own->load.bytes;
        bool already_handled = own > first && own[-1].load.bytes == bytes;
        if (already_handled || !all_of_its_bytes_agree(own, first, end))
            continue;
        bool joins_previous = is_sweep && own > first && have_same_setting(own, own - 1);
        bool joins_next = is_sweep && own + 1 < end && have_same_setting(own, own + 1);
        if (!joins_previous)
            RT_TRY(add_rule(block, bytes, own->setting));
        if (!joins_next)
            RT_TRY(add_rule(block, bytes + 1, NULL));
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
