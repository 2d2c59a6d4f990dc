#include "report/difference.h"

#include <math.h>
#include <string.h>

/* A range of elements or of counts, and what holds over it. */
typedef struct stretch {
    json_int_t first, last;
    const json_t *entry;
} stretch;

typedef struct stretches {
    stretch *items;
    size_t count, capacity;
} stretches;

static void stretches_clear(stretches *list) {
    free(list->items);
}

static int by_first(const void *a, const void *b) {
    json_int_t x = ((const stretch *)a)->first;
    json_int_t y = ((const stretch *)b)->first;
    return RT_COMPARE(x, y);
}

/* `key` names one range, or an array of them, in each entry. */
static rt_status collect(const json_t *entries, const char *key, stretches *list) {
    RT_EACH (entry, entries) {
        json_t *ranges = rt_get(entry, key);
        RT_OWNED_BY(json_t) *each = json_is_array(json_array_get(ranges, 0))
                                        ? json_incref(ranges)
                                        : json_pack("[O?]", ranges);
        RT_EACH (range, each) {
            stretch found = {.entry = entry};
            RT_REQUIRE(json_unpack(range, "[II!]", &found.first, &found.last) == 0 &&
                           found.first >= 0,
                       "a saved range of %s is malformed", key);
            RT_TRY(RT_RESERVE(list->items, list->capacity, list->count + 1));
            list->items[list->count++] = found;
        }
    }
    if (list->count > 0)
        qsort(list->items, list->count, sizeof *list->items, by_first);
    return RT_OK;
}

static bool same_value(const json_t *a, const json_t *b, const char *key) {
    return !rt_get(a, key) || !rt_get(b, key) || json_equal(rt_get(a, key), rt_get(b, key));
}

static bool same_entry(const json_t *a, const json_t *b) {
    return same_value(a, b, RT_KEY(newick)) && same_value(a, b, RT_KEY(verdict)) &&
           (rt_get_number(a, RT_KEY(distinct_trees)) > 1) ==
               (rt_get_number(b, RT_KEY(distinct_trees)) > 1);
}

/* Lists, under `changed_key`, where both results cover a position and disagree on it. */
static rt_status compare_ranges(const json_t *a, const json_t *b, const char *list_key,
                                const char *range_key, json_t *result, const char *changed_key) {
    __attribute__((cleanup(stretches_clear))) stretches of_a = {0};
    __attribute__((cleanup(stretches_clear))) stretches of_b = {0};
    RT_TRY(collect(rt_get(a, list_key), range_key, &of_a));
    RT_TRY(collect(rt_get(b, list_key), range_key, &of_b));
    for (size_t i = 0, j = 0; i < of_a.count && j < of_b.count;) {
        stretch x = of_a.items[i];
        stretch y = of_b.items[j];
        json_int_t first = RT_MAX(x.first, y.first);
        json_int_t last = RT_MIN(x.last, y.last);
        if (first <= last && !same_entry(x.entry, y.entry))
            rt_append_range(result, changed_key, (uint64_t)first, (uint64_t)last);
        i += x.last == last;
        j += y.last == last;
    }
    return RT_OK;
}

static void put_ratio(json_t *result, const char *ratio_key, const json_t *a, const json_t *b,
                      const char *key) {
    double before = rt_get_number(a, key);
    double after = rt_get_number(b, key);
    rt_put_number(result, ratio_key, before == after ? 1 : after / before);
}

static bool has_item(const json_t *array, const json_t *wanted) {
    RT_EACH (item, array)
        if (json_equal(item, wanted))
            return true;
    return false;
}

/* Where one result's trees hold and the other's do not, equal trees have parted. */
static void compare_other_counts(const json_t *a, const json_t *b, json_t *result) {
    if (!json_equal(rt_get(a, RT_KEY(trees)), rt_get(b, RT_KEY(trees))) &&
        (rt_get_number(a, RT_KEY(distinct_trees)) != 1 ||
         rt_get_number(b, RT_KEY(distinct_trees)) != 1 ||
         strcmp(rt_first_newick(a), rt_first_newick(b)) != 0))
        return;
    RT_EACH (count, rt_get(a, RT_KEY(counts_tried)))
        if (has_item(rt_get(b, RT_KEY(counts_tried)), count) && json_integer_value(count) > 0 &&
            has_item(rt_get(a, RT_KEY(other_tree_counts)), count) !=
                has_item(rt_get(b, RT_KEY(other_tree_counts)), count))
            rt_append_range(result, RT_KEY(changed_counts), (uint64_t)json_integer_value(count),
                            (uint64_t)json_integer_value(count));
}

static rt_status compare_results(const json_t *a, const json_t *b, json_t *result) {
    static const struct {
        const char *key, *change_key, *change;
    } compared[] = {
        {RT_KEY(verdict), RT_KEY(verdict_change), "verdict"},
        {RT_KEY(leaves), RT_KEY(leaves_change), "tree"},
        {RT_KEY(lambda1), RT_KEY(lambda1_change), "tree"},
        {RT_KEY(lambda2), RT_KEY(lambda2_change), "tree"},
        {RT_KEY(distinct_trees), RT_KEY(distinct_trees_change), "tree"},
        {RT_KEY(rank_trees), RT_KEY(rank_trees_change), "tree"},
        {RT_KEY(computed_text), RT_KEY(computed_text_change), "sum"},
        {RT_KEY(exact_text), RT_KEY(exact_text_change), "sum"},
    };
    RT_TRY(compare_ranges(a, b, RT_KEY(trees), RT_KEY(elements), result, RT_KEY(changed_elements)));
    RT_TRY(compare_ranges(a, b, RT_KEY(size_map), RT_KEY(counts), result, RT_KEY(changed_counts)));
    compare_other_counts(a, b, result);
    const char *change =
        rt_get(result, RT_KEY(changed_elements)) || rt_get(result, RT_KEY(changed_counts)) ? "tree"
                                                                                           : "none";
    for (size_t i = 0; i < RT_LENGTH(compared); i++) {
        const char *key = compared[i].key;
        if (same_value(a, b, key))
            continue;
        json_object_set_new(result, compared[i].change_key,
                            json_pack("[OO]", rt_get(a, key), rt_get(b, key)));
        change = strcmp(change, "none") == 0 ? compared[i].change : change;
    }
    rt_put_text(result, RT_KEY(change), change);
    put_ratio(result, RT_KEY(predicted_ratio), a, b, RT_KEY(predicted_rms_constant_nu));
    put_ratio(result, RT_KEY(measured_ratio), a, b,
              rt_get(a, RT_KEY(computed)) ? RT_KEY(max_abs_error) : RT_KEY(measured_rms));
    if (!same_value(a, b, RT_KEY(verdict)))
        rt_note(result, "The verdict went from %s to %s.", rt_get_text(a, RT_KEY(verdict)),
                rt_get_text(b, RT_KEY(verdict)));
    if (rt_get(result, RT_KEY(changed_counts)))
        rt_note(result, "The tree changed at counts %s.",
                rt_ranges_text(rt_get(result, RT_KEY(changed_counts))).text);
    if (strcmp(rt_first_newick(a), rt_first_newick(b)) != 0) {
        json_object_set_new(result, RT_KEY(newick_change),
                            json_pack("[ss]", rt_first_newick(a), rt_first_newick(b)));
        if (rt_get_number(a, RT_KEY(leaves)) <= 32 && rt_get_number(b, RT_KEY(leaves)) <= 32)
            rt_note(result, "Element 0's tree went from %s to %s", rt_first_newick(a),
                    rt_first_newick(b));
    }
    return RT_OK;
}

static const json_t *find_named(const json_t *results, const char *name) {
    RT_EACH (result, results)
        if (rt_text_is(result, RT_KEY(name), name))
            return result;
    return NULL;
}

static void note_settings(const json_t *a, const json_t *b, json_t *document) {
    static const char *const keys[] = {
        RT_KEY(mpi_library), RT_KEY(ranks), RT_KEY(collective), RT_KEY(count), RT_KEY(root),
        RT_KEY(in_place),    RT_KEY(type),  RT_KEY(inputs),     RT_KEY(local), RT_KEY(sizes)};
    for (size_t i = 0; i < RT_LENGTH(keys); i++) {
        const json_t *before = rt_get(rt_get(a, RT_KEY(environment)), keys[i]);
        const json_t *after = rt_get(rt_get(b, RT_KEY(environment)), keys[i]);
        if ((!before && !after) || json_equal(before, after))
            continue;
        RT_OWNED char *from = json_dumps(before, JSON_ENCODE_ANY);
        RT_OWNED char *to = json_dumps(after, JSON_ENCODE_ANY);
        rt_note(document, "The runs differ in %s: %.200s, then %.200s.", keys[i],
                from ? from : "none", to ? to : "none");
    }
}

/* The counts that both saved results have mapped; false if there are none. */
static bool find_mapped_counts(const json_t *a, const json_t *b, double counts[2]) {
    const json_t *maps[] = {
        rt_get(json_array_get(rt_get(a, RT_KEY(results)), 0), RT_KEY(size_map)),
        rt_get(json_array_get(rt_get(b, RT_KEY(results)), 0), RT_KEY(size_map))};
    counts[0] = 0;
    counts[1] = INFINITY;
    for (size_t i = 0; i < 2; i++) {
        const json_t *last = json_array_get(maps[i], json_array_size(maps[i]) - 1);
        counts[0] = fmax(counts[0], rt_get_item(json_array_get(maps[i], 0), RT_KEY(counts), 0));
        counts[1] = fmin(counts[1], rt_get_item(last, RT_KEY(counts), 1));
    }
    return maps[0] && maps[1] && counts[0] <= counts[1];
}

/* Of a collective, what "no change" covers. */
static rt_phrase scope_of(const json_t *a, const json_t *b) {
    const json_t *of_a = json_array_get(rt_get(a, RT_KEY(results)), 0);
    double counts[] = {rt_get_number(of_a, RT_KEY(count)),
                       rt_get_number(json_array_get(rt_get(b, RT_KEY(results)), 0), RT_KEY(count))};
    double mapped[2];
    if (!rt_get(of_a, RT_KEY(verdict)) || isnan(counts[0]) || isnan(counts[1]))
        return (rt_phrase){""};
    rt_phrase scope =
        counts[0] == counts[1]
            ? rt_phrase_of(" at count %.0f", counts[0])
            : rt_phrase_of(
                  " from count %.0f of A to count %.0f of B, in the elements that both have",
                  counts[0], counts[1]);
    if (find_mapped_counts(a, b, mapped))
        rt_phrase_append(&scope, ", nor in the maps from count %.0f to %.0f", mapped[0], mapped[1]);
    else
        rt_phrase_append(&scope,
                         ". Each result has the trees of one count only, and others may have "
                         "changed; analyze --sizes saves a range");
    return scope;
}

static bool conclude(json_t *document, rt_phrase scope) {
    rt_phrase changed = {""};
    double largest = NAN;
    RT_EACH (result, rt_get(document, RT_KEY(results))) {
        if (rt_text_is(result, RT_KEY(change), "none"))
            continue;
        rt_phrase_list(&changed, rt_get_text(result, RT_KEY(name)));
        double ratio =
            rt_get_number(result, rt_get(result, RT_KEY(measured_ratio)) ? RT_KEY(measured_ratio)
                                                                         : RT_KEY(predicted_ratio));
        if (isnan(largest) || fabs(log(ratio)) > fabs(log(largest)))
            largest = ratio;
    }
    rt_phrase sentence = changed.text[0] ? rt_phrase_of("Changed: %.500s", changed.text)
                                         : rt_phrase_of("No tree or verdict changed%s", scope.text);
    if (!isnan(largest))
        rt_phrase_append(&sentence, "; where the error moves most, B has %.2fx that of A", largest);
    rt_phrase_append(&sentence, ".");
    rt_put_text(document, RT_KEY(conclusion), sentence.text);
    return changed.text[0];
}

rt_status rt_describe_difference(const json_t *a, const json_t *b, json_t *document, bool *differ) {
    const json_t *of_a = rt_get(a, RT_KEY(results));
    const json_t *of_b = rt_get(b, RT_KEY(results));
    bool lone_pair = json_array_size(of_a) == 1 && json_array_size(of_b) == 1;
    RT_EACH (before, of_a) {
        const char *name = rt_get_text(before, RT_KEY(name));
        const json_t *after = lone_pair ? json_array_get(of_b, 0) : find_named(of_b, name);
        json_t *result = rt_result_new(document, name);
        if (after)
            RT_TRY_AT(name, compare_results(before, after, result));
        else
            rt_put_text(result, RT_KEY(change), "only in A");
    }
    RT_EACH (after, lone_pair ? NULL : of_b)
        if (!find_named(of_a, rt_get_text(after, RT_KEY(name))))
            rt_put_text(rt_result_new(document, rt_get_text(after, RT_KEY(name))), RT_KEY(change),
                        "only in B");
    note_settings(a, b, document);
    *differ = conclude(document, scope_of(a, b));
    return RT_OK;
}
