#include "document/comparison.h"

#include "conclusions/diff.h"

/* The keys of the environment that can explain why a result changed. */
static const char *const settings[] = {
    RT_KEY(mpi_library), RT_KEY(ranks), RT_KEY(collective), RT_KEY(count), RT_KEY(root),
    RT_KEY(in_place),    RT_KEY(type),  RT_KEY(inputs),     RT_KEY(local), RT_KEY(sizes)};

rt_status rt_get_saved_run(const json_t *document, rt_saved_run *run) {
    RT_EACH (saved, rt_get(document, RT_KEY(results))) {
        rt_saved_result *result;
        RT_TRY(RT_APPEND_RECORD(rt_saved_result, run->results, result));
        RT_TRY(rt_get_record(saved, rt_saved_result_schema(), result));
    }
    RT_TRY(RT_NEW(run->settings.items, RT_LENGTH(settings)));
    for (size_t i = 0; i < RT_LENGTH(settings); i++) {
        const json_t *value = rt_get(rt_get(document, RT_KEY(environment)), settings[i]);
        run->settings.items[run->settings.count++] =
            (rt_saved_setting){settings[i], json_dumps(value, JSON_ENCODE_ANY)};
    }
    return RT_OK;
}

static void put_ranges(json_t *result, const char *key, const rt_index_ranges *ranges) {
    for (size_t i = 0; i < ranges->count; i++)
        rt_append_range(result, key, ranges->items[i].first, ranges->items[i].last);
}

/* The value that a document has for one field of a result. The caller owns it. */
static json_t *value_of(const rt_saved_result *result, rt_compared_field field) {
    RT_OWNED_BY(json_t) *fields = json_object();
    rt_put_record(fields, rt_saved_result_schema(), result);
    return json_incref(rt_get(fields, rt_compared_field_names[field]));
}

#define CHANGE_KEY(field, key, change_key, kind) RT_KEY(change_key),

/* Each as [A's value, B's value]. */
static void put_changed_fields(json_t *result, const rt_result_change *change) {
    static const char *const keys[] = {RT_EACH_COMPARED_FIELD(CHANGE_KEY)};
    for (int field = 0; field < RT_COMPARED_FIELDS; field++)
        if (change->field_differs[field]) {
            rt_append(result, keys[field], value_of(change->a, (rt_compared_field)field));
            rt_append(result, keys[field], value_of(change->b, (rt_compared_field)field));
        }
}

static void describe_change(json_t *result, const rt_result_change *change) {
    rt_texts notes = {0};
    put_ranges(result, RT_KEY(changed_elements), &change->changed_elements);
    put_ranges(result, RT_KEY(changed_counts), &change->changed_counts);
    put_changed_fields(result, change);
    rt_put_text(result, RT_KEY(change), rt_change_names[change->change]);
    rt_put_number(result, RT_KEY(predicted_ratio), change->predicted_ratio);
    rt_put_number(result, RT_KEY(measured_ratio), change->measured_ratio);
    rt_note_change(change, &notes);
    rt_describe_notes(result, &notes);
    if (change->first_tree_differs) {
        rt_append(result, RT_KEY(newick_change), rt_json_text(rt_first_saved_tree(change->a)));
        rt_append(result, RT_KEY(newick_change), rt_json_text(rt_first_saved_tree(change->b)));
        rt_note_first_trees(change, &notes);
        rt_describe_notes(result, &notes);
    }
}

rt_status rt_describe_run_comparison(json_t *document, const rt_run_comparison *comparison) {
    for (size_t i = 0; i < comparison->results.count; i++) {
        const rt_result_change *change = &comparison->results.items[i];
        describe_change(rt_result_new(document, change->name), change);
    }
    rt_texts notes = {0};
    rt_note_changed_settings(comparison, &notes);
    rt_describe_notes(document, &notes);
    rt_conclusion conclusion = rt_conclude_run_comparison(comparison);
    rt_put_text(document, RT_KEY(conclusion), rt_conclusion_text(&conclusion).text);
    return rt_records_status();
}
