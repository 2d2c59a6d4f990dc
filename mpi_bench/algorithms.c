/* Reads --algorithm. */
#include "commands.h"

#include "document/tree_source.h"
#include "mpi/library.h"

void cli_algorithms_clear(cli_algorithms *list) {
    for (size_t i = 0; i < list->count; i++)
        rt_tree_free(list->items[i].tree);
    free(list->items);
    rt_texts_clear(&list->omissions);
}

/* Appends the algorithm unless the list has one of that name. Takes ownership of its tree, if it
 * has one. */
static rt_status append(cli_algorithms *list, rt_algorithm algorithm) {
    RT_OWNED_BY(rt_tree) *owned = algorithm.tree;
    for (size_t i = 0; i < list->count; i++)
        if (strcmp(list->items[i].name, algorithm.name) == 0)
            return RT_OK;
    RT_TRY(RT_RESERVE(list->items, list->capacity, list->count + 1));
    algorithm.tree = RT_TAKE(owned);
    list->items[list->count++] = algorithm;
    return RT_OK;
}

static rt_status append_ours(cli_algorithms *list, const char *name, int index, rt_tree *tree) {
    rt_algorithm algorithm = {
        .provider = tree ? RT_BY_TREE : RT_BY_OWN, .index = index, .tree = tree};
    snprintf(algorithm.name, sizeof algorithm.name, "%.95s", name);
    return append(list, algorithm);
}

static rt_status append_unless_fatal(cli_algorithms *list, rt_algorithm algorithm,
                                     const rt_call *call) {
    RT_REQUIRE(!rt_why_it_would_crash(&algorithm, call), "%s: %s would crash on this call: %s",
               algorithm.name, rt_library_version().text, rt_why_it_would_crash(&algorithm, call));
    return append(list, algorithm);
}

/* Libraries are not consistent about '-' and '_', so neither need users be. */
static bool is_same_name(const char *a, const char *b) {
    for (; *a && (*a == *b || (strchr("-_", *a) && *b && strchr("-_", *b))); a++)
        b++;
    return *a == *b;
}

static rt_status append_forced(cli_algorithms *list, const char *wanted, const rt_call *call,
                               const rt_available_algorithms *available) {
    RT_REQUIRE(available->algorithms.count > 0, "%s", available->why_none.text);
    bool all = strcmp(wanted, "all") == 0;
    rt_phrase choices = {"all"};
    for (size_t i = 0; i < available->algorithms.count; i++) {
        rt_algorithm algorithm = rt_forced_algorithm(&available->algorithms, i);
        rt_phrase_list(&choices, algorithm.forced);
        if (is_same_name(wanted, algorithm.forced))
            return append_unless_fatal(list, algorithm, call);
        if (all && rt_why_it_would_crash(&algorithm, call))
            rt_add_note(&list->omissions, "%s was left out, as the library would abort: %s.",
                        algorithm.name, rt_why_it_would_crash(&algorithm, call));
        else if (all)
            RT_TRY(append(list, algorithm));
    }
    RT_REQUIRE(all, "%s has no %s algorithm '%.80s' for these ranks; choose from %s",
               rt_library_version().text, rt_collective_names[call->collective], wanted,
               choices.text);
    return RT_OK;
}

static rt_status append_tree(cli_algorithms *list, const char *name, const char *source,
                             const rt_call *call) {
    RT_OWNED_BY(rt_tree) *tree = NULL;
    RT_TRY(rt_read_tree(source, &tree));
    RT_REQUIRE(tree->leaves == (uint32_t)call->ranks,
               "%.80s has %u leaves, but the job has %d ranks", name, tree->leaves, call->ranks);
    return append_ours(list, name, 0, RT_TAKE(tree));
}

static rt_status append_named(cli_algorithms *list, const char *name, const rt_call *call,
                              const rt_available_algorithms *available, const rt_place *places) {
    if (strcmp(name, "library") == 0)
        return append_unless_fatal(list, rt_configured_algorithm(available, call->collective),
                                   call);
    if (rt_after_prefix(name, "library:"))
        return append_forced(list, rt_after_prefix(name, "library:"), call, available);
    int own = rt_find_own_algorithm(name);
    const char *source = rt_after_prefix(name, "tree:");
    rt_phrase choices = {""};
    for (size_t i = 0; i < rt_own_algorithm_count; i++)
        rt_phrase_list(&choices, rt_own_algorithms[i].name);
    RT_REQUIRE(own >= 0 || source,
               "unknown algorithm '%.80s'; choose from %s, tree:TREE, library, "
               "library:NAME, library:all",
               name, choices.text);
    /* `exact` makes a reduce as `audit --replace` does, by an allreduce that only the root reads.
     */
    RT_REQUIRE(call->collective == RT_ALLREDUCE ||
                   (call->collective == RT_REDUCE && strcmp(name, "exact") == 0),
               "%.80s is an allreduce; for %s, choose library, "
               "library:NAME or library:all",
               name, rt_collective_names[call->collective]);
    if (source)
        return append_tree(list, name, source, call);
    if (!places || rt_own_algorithms[own].schedule != rt_schedule_hierarchical)
        return append_ours(list, name, own, NULL);
    rt_tree *tree;
    RT_TRY(rt_tree_of_places(places, (size_t)call->ranks, &tree));
    return append_ours(list, name, 0, tree);
}

/* Commas inside a tree's brackets do not separate algorithms. */
static size_t name_length(const char *names) {
    size_t length = 0;
    for (int depth = 0; names[length] && (depth > 0 || names[length] != ','); length++)
        depth += (names[length] == '(') - (names[length] == ')');
    return length;
}

rt_status cli_read_algorithms(const char *names, const rt_call *call,
                              const rt_available_algorithms *available, const rt_place *places,
                              cli_algorithms *list) {
    do {
        names += strspn(names, " ");
        size_t length = name_length(names);
        RT_OWNED char *name = NULL;
        RT_TRY(RT_NEW(name, length + 1));
        memcpy(name, names, length);
        RT_TRY(append_named(list, name, call, available, places));
        names += length;
    } while (rt_scan_char(&names, ','));
    return RT_OK;
}
