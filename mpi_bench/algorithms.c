/* Reads --algorithm. */
#include "commands.h"

#include "document/tree_source.h"
#include "mpi/library.h"

void cli_algorithms_clear(cli_algorithms *list) {
    for (size_t i = 0; i < list->count; i++)
        rt_tree_free(list->items[i].tree);
    free(list->items);
}

/* Takes the tree, if there is one. */
static rt_status append(cli_algorithms *list, const char *name, rt_provider provider, int index,
                        rt_tree *tree) {
    RT_OWNED_BY(rt_tree) *owned = tree;
    rt_algorithm algorithm = {.provider = provider, .index = index};
    snprintf(algorithm.name, sizeof algorithm.name, "%.95s", name);
    for (size_t i = 0; i < list->count; i++)
        if (strcmp(list->items[i].name, name) == 0)
            return RT_OK;
    RT_TRY(RT_RESERVE(list->items, list->capacity, list->count + 1));
    algorithm.tree = RT_TAKE(owned);
    list->items[list->count++] = algorithm;
    return RT_OK;
}

/* Libraries are not consistent about '-' and '_', so neither need users be. */
static bool is_same_name(const char *a, const char *b) {
    for (; *a && (*a == *b || (strchr("-_", *a) && *b && strchr("-_", *b))); a++)
        b++;
    return *a == *b;
}

static rt_status append_forced(cli_algorithms *list, const char *wanted, const rt_call *call) {
    rt_library_algorithms offered;
    RT_TRY(rt_library_list(call->collective, &offered));
    rt_phrase choices = {"all"};
    bool found = false;
    for (size_t i = 0; i < offered.count; i++) {
        const char *name = offered.items[i].name;
        rt_phrase_list(&choices, name);
        if (strcmp(wanted, "all") != 0 && !is_same_name(wanted, name))
            continue;
        found = true;
        RT_TRY(append(list, rt_phrase_of("library:%s", name).text, RT_BY_LIBRARY,
                      offered.items[i].value, NULL));
    }
    RT_REQUIRE(found, "%s has no %s algorithm '%.80s'; choose from %s", rt_library_version().text,
               rt_collective_names[call->collective], wanted, choices.text);
    return RT_OK;
}

static rt_status append_tree(cli_algorithms *list, const char *name, const char *source,
                             const rt_call *call) {
    RT_OWNED_BY(rt_tree) *tree = NULL;
    RT_TRY(rt_read_tree(source, &tree));
    RT_REQUIRE(tree->leaves == (uint32_t)call->ranks,
               "%.80s has %u leaves, but the job has %d ranks", name, tree->leaves, call->ranks);
    return append(list, name, RT_BY_TREE, 0, RT_TAKE(tree));
}

static rt_status append_named(cli_algorithms *list, const char *name, const rt_call *call,
                              const rt_place *places) {
    if (strcmp(name, "library") == 0)
        return append(list, name, RT_BY_LIBRARY, RT_NOT_FORCED, NULL);
    if (rt_after_prefix(name, "library:"))
        return append_forced(list, rt_after_prefix(name, "library:"), call);
    int own = rt_find_own_algorithm(name);
    const char *source = rt_after_prefix(name, "tree:");
    rt_phrase choices = {""};
    for (size_t i = 0; i < rt_own_algorithm_count; i++)
        rt_phrase_list(&choices, rt_own_algorithms[i].name);
    RT_REQUIRE(own >= 0 || source,
               "unknown algorithm '%.80s'; choose from %s, tree:TREE, library, "
               "library:NAME, library:all",
               name, choices.text);
    RT_REQUIRE(call->collective == RT_ALLREDUCE,
               "%.80s is an allreduce; for %s, choose library, "
               "library:NAME or library:all",
               name, rt_collective_names[call->collective]);
    if (source)
        return append_tree(list, name, source, call);
    if (!places || rt_own_algorithms[own].schedule != rt_schedule_hierarchical)
        return append(list, name, RT_BY_OWN, own, NULL);
    rt_tree *tree;
    RT_TRY(rt_tree_of_places(places, (size_t)call->ranks, &tree));
    return append(list, name, RT_BY_TREE, 0, tree);
}

/* Commas inside a tree's brackets do not separate algorithms. */
static size_t name_length(const char *names) {
    size_t length = 0;
    for (int depth = 0; names[length] && (depth > 0 || names[length] != ','); length++)
        depth += (names[length] == '(') - (names[length] == ')');
    return length;
}

rt_status cli_read_algorithms(const char *names, const rt_call *call, const rt_place *places,
                              cli_algorithms *list) {
    do {
        names += strspn(names, " ");
        size_t length = name_length(names);
        RT_OWNED char *name = NULL;
        RT_TRY(RT_NEW(name, length + 1));
        memcpy(name, names, length);
        RT_TRY(append_named(list, name, call, places));
        names += length;
    } while (rt_scan_char(&names, ','));
    return RT_OK;
}
