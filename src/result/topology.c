#include "result/topology.h"

#include "model/cost.h"

/* Beyond these, lists of additions would swamp the file. */
enum { MOST_LISTED_LEAVES = 4096, MOST_LISTED_ADDITIONS = 1 << 14 };

void rt_describe_places(json_t *document, const rt_place *places, size_t ranks,
                        const char *host_names, size_t name_size) {
    json_t *environment = rt_get(document, "environment");
    size_t hosts = 0;
    size_t unbound = 0;
    for (size_t rank = 0; rank < ranks; rank++) {
        const int *index = places[rank].index;
        json_t *entry =
            rt_append(environment, "placement", json_pack("{sI}", "rank", (json_int_t)rank));
        for (size_t level = 0; level < RT_LEVELS; level++)
            json_object_set_new(entry, rt_level_names[level],
                                index[level] == RT_UNBOUND ? json_null()
                                                           : json_integer(index[level]));
        if (host_names)
            rt_put_text(entry, "host_name", host_names + rank * name_size);
        hosts += (size_t)index[RT_LEVEL_HOST] == rank;
        unbound += index[RT_LEVEL_CORE] == RT_UNBOUND;
    }
    rt_put_count(environment, "hosts", hosts);
    rt_put_count(environment, "unbound_ranks", unbound);
    if (unbound > 0)
        rt_note(document,
                "%zu of %zu ranks are unbound (not tied to one core), so not every addition "
                "has a level; see mpirun --bind-to core.",
                unbound, ranks);
}

typedef struct shares {
    long double of_level[RT_CROSSINGS];
    long double total;
} shares;

static rt_status add_kind(const rt_kind *kind, const rt_experiment *experiment,
                          const rt_place *places, json_t *entry, shares *sum) {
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
            rt_append(entry, "shares", rt_json_number((double)(costs[j] / total)));
        if (entry && places)
            rt_append(entry, "levels", json_string(rt_level_names[levels[j]]));
    }
    return RT_OK;
}

rt_status rt_describe_additions(json_t *result, const rt_forest *forest,
                                const rt_experiment *experiment, const rt_place *places) {
    size_t leaves = forest->kinds[0].tree->leaves;
    shares sum = {0};
    for (size_t i = 0, kept = 0; i < forest->kind_count; i++) {
        if (!forest->kinds[i].tree)
            continue;
        bool listed = leaves <= MOST_LISTED_LEAVES && kept * leaves < MOST_LISTED_ADDITIONS;
        json_t *entry = listed ? json_array_get(rt_get(result, "trees"), kept) : NULL;
        if (entry || places)
            RT_TRY(add_kind(&forest->kinds[i], experiment, places, entry, &sum));
        kept++;
    }
    bool any_known = false;
    for (size_t level = 0; level < RT_LEVEL_UNBOUND; level++)
        any_known |= sum.of_level[level] > 0;
    for (size_t level = 0; any_known && level < RT_CROSSINGS; level++)
        if (sum.of_level[level] > 0)
            rt_put_number(result, rt_phrase_of("share_%s", rt_level_names[level]).text,
                          (double)(sum.of_level[level] / sum.total));
    return RT_OK;
}
