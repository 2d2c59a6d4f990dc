#include "document/tree_source.h"

#include "document/record_json.h"
#include "io/trace_file.h"
#include "tree/families.h"

#include <dirent.h>
#include <limits.h>
#include <math.h>
#include <string.h>
#include <unistd.h>

void rt_forest_list_clear(rt_forest_list *list) {
    for (size_t i = 0; i < list->count; i++)
        rt_forest_free(list->items[i].forest);
    free(list->items);
    *list = (rt_forest_list){0};
}

/* The item has no forest yet. */
static rt_status append(rt_forest_list *list, const char *name, rt_named_forest **item) {
    RT_TRY(RT_RESERVE(list->items, list->capacity, list->count + 1));
    *item = &list->items[list->count++];
    **item = (rt_named_forest){.name = rt_phrase_of("%s", name), .components = 1};
    return RT_OK;
}

static rt_status append_text(rt_forest_list *list, const char *name, const char *text) {
    rt_named_forest *item;
    RT_TRY(append(list, name, &item));
    RT_TRY(rt_forest_new(&item->forest));
    RT_TRY(rt_forest_append(item->forest, 0, 1));
    rt_tree **tree = &item->forest->kinds[0].tree;
    return rt_is_tree_spec(text) ? rt_tree_from_spec(text, tree) : rt_tree_from_newick(text, tree);
}

static rt_status append_result(rt_forest_list *list, const json_t *result) {
    const char *name = rt_get_text(result, RT_KEY(name));
    RT_SCOPED_RECORD(rt_recovered, saved);
    RT_TRY(rt_get_record(result, rt_recovered_schema(), &saved));
    if (saved.forest.trees.count == 0) /* very large trees are saved by name alone */
        return rt_is_tree_spec(name) ? append_text(list, name, name) : RT_OK;
    rt_named_forest *item;
    RT_TRY(append(list, name, &item));
    item->recommended = json_is_true(rt_get(result, RT_KEY(recommended)));
    item->is_vector = !isnan(rt_get_number(result, RT_KEY(count)));
    item->unverified = rt_get(result, RT_KEY(verdict)) && saved.verdict != RT_VERIFIED &&
                       saved.verdict != RT_UNCONFIRMED;
    return rt_forest_of_summary(&saved.forest, &item->forest);
}

static rt_status append_file(rt_forest_list *list, const char *path) {
    RT_SCOPED_BYTES bytes = {0};
    RT_TRY(rt_read_file(path, &bytes));
    RT_TRY(rt_decode_text(&bytes));
    if (!rt_looks_like_json(bytes.data))
        return append_text(list, path, bytes.data);
    RT_OWNED_BY(json_t) *document = NULL;
    RT_TRY(rt_document_parse(bytes.data, &document));
    size_t before = list->count;
    RT_EACH (result, rt_get(document, RT_KEY(results)))
        RT_TRY_AT(rt_get_text(result, RT_KEY(name)), append_result(list, result));
    RT_REQUIRE(list->count > before, "none of its results has a tree");
    return RT_OK;
}

static rt_status append_traces(rt_forest_list *list, const char *folder, size_t max_trees) {
    rt_named_forest *item;
    rt_trace_header header;
    RT_TRY(append(list, "", &item));
    RT_TRY(rt_trace_folder_read(folder, max_trees, &header, &item->forest));
    item->name = rt_phrase_of("%s", header.name);
    item->components = header.components;
    item->is_vector = true;
    item->unverified = !header.verified;
    item->order = header.order;
    return RT_OK;
}

static int by_order(const void *a, const void *b) {
    const rt_named_forest *x = a;
    const rt_named_forest *y = b;
    return x->order != y->order ? RT_COMPARE(x->order, y->order)
                                : strcmp(x->name.text, y->name.text);
}

RT_DEFINE_RELEASE(DIR, closedir)

static rt_status append_folder(rt_forest_list *list, const char *folder, size_t max_trees) {
    if (rt_is_trace_folder(folder))
        return append_traces(list, folder, max_trees);
    size_t before = list->count;
    RT_OWNED_BY(DIR) *entries = opendir(folder);
    for (const struct dirent *entry; entries && (entry = readdir(entries));) {
        char inner[PATH_MAX + NAME_MAX + 2];
        snprintf(inner, sizeof inner, "%s/%s", folder, entry->d_name);
        if (entry->d_name[0] != '.' && rt_is_directory(inner))
            RT_TRY(append_traces(list, inner, max_trees));
    }
    RT_REQUIRE(list->count > before, "%s: holds no rank-0.trace, nor folders that do", folder);
    qsort(list->items + before, list->count - before, sizeof *list->items, by_order);
    return RT_OK;
}

rt_status rt_read_forests(const char *argument, size_t max_trees, rt_forest_list *list) {
    bool is_newick = argument[strspn(argument, " \t\n")] == '(' || strcmp(argument, "0;") == 0;
    if (rt_is_tree_spec(argument) || is_newick)
        return append_text(list, argument, argument);
    if (rt_is_directory(argument))
        return append_folder(list, argument, max_trees);
    if (strcmp(argument, "-") != 0 && access(argument, F_OK) != 0 && !strpbrk(argument, "./")) {
        rt_tree *none;
        rt_tree_from_spec(argument, &none); /* for its list of the families */
        return RT_FAIL(RT_BAD_INPUT, "%s; or Newick text, or a file that exists", rt_last_error());
    }
    RT_TRY_AT(rt_input_name(argument), append_file(list, argument));
    return RT_OK;
}

rt_status rt_read_forests_with_leaves(const char *argument, size_t leaves, rt_forest_list *list) {
    rt_phrase sized = rt_phrase_of("%s:%zu", argument, leaves);
    return rt_read_forests(
        !strchr(argument, ':') && rt_is_tree_spec(sized.text) ? sized.text : argument, 1, list);
}

rt_status rt_read_tree(const char *argument, rt_tree **tree) {
    RT_SCOPED_FOREST_LIST list = {0};
    RT_TRY(rt_read_forests(argument, 1, &list));
    RT_REQUIRE(list.count == 1 || list.items[0].recommended,
               "%s: holds %zu results, but one tree is needed here", argument, list.count);
    *tree = RT_TAKE(list.items[0].forest->kinds[0].tree);
    return RT_OK;
}
