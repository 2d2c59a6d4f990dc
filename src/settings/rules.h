/* Turns the decisions of `tune` into rules that cover the measured ranges, and nothing else.
 *
 * Libraries read rules as steps: each holds from its rank count or message size up to the next one.
 * So every setting needs a further rule that ends it. Choosing a ring for 64 bytes on 4 ranks gives
 *
 *     from 1 rank:    from 0 bytes the default
 *     from 4 ranks:   from 0 bytes the default, from 64 ring, from 65 the default
 *     from 5 ranks:   from 0 bytes the default
 *
 * where each line is a block. Every form of rules file is written from these blocks. */
#ifndef RT_SETTINGS_RULES_H
#define RT_SETTINGS_RULES_H

#include "result/tuning.h"

typedef struct rt_rule {
    uint64_t from_bytes;
    const rt_setting *setting; /* borrowed from the decisions; NULL for the library's default */
} rt_rule;

/* The first rule is from 0 bytes, and the last one has no setting. */
typedef struct rt_rule_block {
    uint64_t from_ranks;
    RT_LIST_OF(rt_rule) rules;
} rt_rule_block;

/* Zero-initialise it. Once it is filled, its first block is from 1 rank, and its last block has no
 * setting. */
typedef RT_LIST_OF(rt_rule_block) rt_rule_blocks;

#define RT_SCOPED_RULE_BLOCKS __attribute__((cleanup(rt_rule_blocks_clear))) rt_rule_blocks

void rt_rule_blocks_clear(rt_rule_blocks *blocks);

/* Makes the blocks of one collective. The decisions must be sorted as a workload is: by rank count,
 * then collective, then bytes. A setting covers its whole range. With `is_sweep`, it also covers
 * the gap between neighbouring message sizes that both chose it. */
rt_status rt_make_rules(const rt_tuning_result *tuning, rt_collective collective, bool is_sweep,
                        rt_rule_blocks *blocks);

/* A rule's setting as Open MPI's tuned component sees it: NULL if the algorithm is one of han's. */
const rt_setting *rt_setting_for_tuned(const rt_rule *rule);

#endif
