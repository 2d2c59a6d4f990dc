/* Each addition's share of the error, and each level's. */
#include "result/trees.h"

#include "model/cost.h"

/* Beyond these, lists of additions would swamp the file. */
enum { MOST_LISTED_LEAVES = 4096, MOST_LISTED_ADDITIONS = 1 << 14 };

typedef struct shares {
    long double of_level[RT_CROSSINGS];
    long double total;
} shares;

static rt_status add_kind(const rt_kind *kind, const rt_experiment *experiment,
                          const rt_place *places, rt_vector_tree *entry, shares *sum) {
    const rt_tree *tree = kind->tree;
    RT_OWNED long double *costs = NULL;
    RT_OWNED rt_level *levels = NULL;
    long double total;
    RT_TRY(rt_outer_costs(tree, experiment->local, experiment->inputs, experiment->format, &costs,
                          &total));
    if (places)
        RT_TRY(rt_crossed_levels(tree, places, &levels));
    for (size_t j = 0; j + 1 < tree->leaves; j++)
        total += costs[j];
    sum->total += kind->elements * total;
    for (size_t j = 0; j + 1 < tree->leaves; j++) {
        if (places)
            sum->of_level[levels[j]] += kind->elements * costs[j];
        if (entry)
            rt_add_number(&entry->shares, (double)(costs[j] / total));
        if (entry && places)
            rt_add_text(&entry->levels, rt_level_names[levels[j]]);
    }
    return RT_OK;
}

static double *share_of(rt_level_shares *levels, rt_level level) {
    switch (level) {
    case RT_LEVEL_HOST: return &levels->share_host;
    case RT_LEVEL_PACKAGE: return &levels->share_package;
    case RT_LEVEL_NUMA: return &levels->share_numa;
    case RT_LEVEL_L3: return &levels->share_l3;
    case RT_LEVEL_CORE: return &levels->share_core;
    case RT_LEVEL_NONE: return &levels->share_none;
    case RT_LEVEL_UNBOUND: break;
    }
    return &levels->share_unbound;
}

/* If all the error is among unbound ranks, the shares would say nothing, and stay blank. */
static void set_levels(const shares *sum, rt_level_shares *levels) {
    bool any_known = false;
    for (size_t level = 0; level < RT_LEVEL_UNBOUND; level++)
        any_known |= sum->of_level[level] > 0;
    for (size_t level = 0; any_known && level < RT_CROSSINGS; level++)
        if (sum->of_level[level] > 0)
            *share_of(levels, (rt_level)level) = (double)(sum->of_level[level] / sum->total);
}

rt_status rt_summarize_additions(const rt_forest *forest, const rt_experiment *experiment,
                                 const rt_place *places, rt_forest_summary *summary,
                                 rt_level_shares *levels) {
    size_t leaves = forest->kinds[0].tree->leaves;
    shares sum = {0};
    for (size_t i = 0, kept = 0; i < forest->kind_count; i++) {
        if (!forest->kinds[i].tree)
            continue;
        bool listed = leaves <= MOST_LISTED_LEAVES && kept * leaves < MOST_LISTED_ADDITIONS;
        rt_vector_tree *entry =
            listed && kept < summary->trees.count ? &summary->trees.items[kept] : NULL;
        if (entry || places)
            RT_TRY(add_kind(&forest->kinds[i], experiment, places, entry, &sum));
        kept++;
    }
    if (places)
        set_levels(&sum, levels);
    return RT_OK;
}
