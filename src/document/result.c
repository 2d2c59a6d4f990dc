#include "document/result.h"

#include <roundtree/kernel.h>

json_t *rt_document_new(const char *command) {
    json_t *document = json_object();
    json_t *environment = json_object();
    rt_put_count(document, RT_KEY(format_version), RT_FORMAT_VERSION);
    rt_put_text(document, RT_KEY(command), command);
    json_object_set_new(document, RT_KEY(environment), environment);
    json_object_set_new(document, RT_KEY(results), json_array());
    rt_put_text(environment, RT_KEY(roundtree), rt_version());
    rt_put_text(environment, RT_KEY(kernel), rt_kernel_name());
    return document;
}

json_t *rt_result_new(json_t *document, const char *name) {
    json_t *result = rt_append(document, RT_KEY(results), json_object());
    rt_put_text(result, RT_KEY(name), name);
    return result;
}

rt_status rt_describe(json_t *object, const rt_schema *schema, const void *record) {
    rt_put_record(object, schema, record);
    return rt_records_status();
}

rt_status rt_document_of_audit(const rt_audit_result *audit, json_t **document) {
    RT_OWNED_BY(json_t) *made = rt_document_new("audit");
    for (size_t i = 0; i < audit->results.count; i++) {
        const rt_audited_site *site = &audit->results.items[i];
        rt_put_record(rt_result_new(made, site->call.name), rt_audited_site_schema(), site);
    }
    rt_audit_result rest = *audit;
    rest.results.count = 0;
    RT_TRY(rt_describe(made, rt_audit_result_schema(), &rest));
    *document = RT_TAKE(made);
    return RT_OK;
}

/* An algorithm's result also has the keys of one of its message sizes: the first that is not
 * verified, or else the last. */
rt_status rt_describe_tuning(json_t *document, rt_tuning_result *tuning) {
    for (rt_tuned *tuned = tuning->results.items;
         tuned < RT_END(tuning->results.items, tuning->results.count); tuned++) {
        json_t *result = rt_append(document, RT_KEY(results), json_object());
        bool verified = true;
        for (rt_measured_size *size = tuned->sizes.items;
             size < RT_END(tuned->sizes.items, tuned->sizes.count); size++) {
            RT_OWNED_BY(json_t) *keys = json_object();
            if (verified)
                rt_put_record(keys, rt_measured_size_schema(), size);
            json_object_update(result, keys);
            verified &= size->recovered.verdict == RT_VERIFIED;
            rt_drop_trees(&size->recovered.forest);
        }
        rt_put_record(result, rt_tuned_schema(), tuned);
    }
    rt_tuning_result rest = *tuning;
    rest.results.count = 0;
    return rt_describe(document, rt_tuning_result_schema(), &rest);
}

void rt_describe_conclusion(json_t *document, const rt_conclusion *conclusion) {
    rt_put_text(document, RT_KEY(conclusion), rt_conclusion_text(conclusion).text);
}

void rt_describe_texts(json_t *object, const char *key, rt_texts *texts) {
    for (size_t i = 0; i < texts->count; i++)
        rt_append(object, key, rt_json_text(texts->items[i]));
    rt_texts_clear(texts);
}

void rt_describe_notes(json_t *object, rt_texts *notes) {
    for (size_t i = 0; i < notes->count; i++)
        rt_note(object, "%s", notes->items[i]);
    rt_texts_clear(notes);
}

void rt_describe_caveats(json_t *result, unsigned caveats) {
    rt_texts notes = {0};
    rt_note_caveats(&notes, caveats);
    rt_describe_notes(result, &notes);
}

rt_status rt_describe_forest(json_t *result, const rt_forest *forest, size_t components,
                             const rt_experiment *experiment) {
    RT_SCOPED_RECORD(rt_forest_summary, summary);
    rt_texts notes = {0};
    rt_put_count(result, RT_KEY(leaves), forest->kinds[0].tree->leaves);
    rt_status status = rt_summarize_forest(forest, components, &summary, &notes);
    rt_describe_notes(result, &notes);
    RT_TRY(status);
    if (experiment)
        RT_TRY(rt_summarize_additions(forest, experiment, NULL, &summary, NULL));
    return rt_describe(result, rt_forest_summary_schema(), &summary);
}

rt_status rt_describe_accuracy(json_t *result, const rt_experiment *experiment,
                               const rt_accuracy *accuracy, rt_accuracy_summary *summary) {
    rt_texts notes = {0};
    rt_summarize_accuracy(experiment, accuracy, rt_get_number(result, RT_KEY(threshold)), summary,
                          &notes);
    rt_describe_notes(result, &notes);
    return rt_describe(result, rt_accuracy_summary_schema(), summary);
}

rt_phrase rt_ranges_text(const json_t *ranges) {
    rt_index_range first_few[RT_MOST_RANGES_SHOWN + 1];
    rt_index_ranges list = {first_few, RT_MIN(json_array_size(ranges), RT_LENGTH(first_few)), 0};
    for (size_t i = 0; i < list.count; i++) {
        const json_t *range = json_array_get(ranges, i);
        first_few[i] = (rt_index_range){(uint64_t)json_integer_value(json_array_get(range, 0)),
                                        (uint64_t)json_integer_value(json_array_get(range, 1))};
    }
    return rt_ranges_phrase(&list);
}

rt_phrase rt_tree_caption(const json_t *result, const json_t *entry) {
    rt_phrase caption = rt_phrase_of("%.200s", rt_get_text(result, RT_KEY(name)));
    if (rt_get_number(result, RT_KEY(count)) > 1)
        rt_phrase_append(&caption, ", elements %s",
                         rt_ranges_text(rt_get(entry, RT_KEY(elements))).text);
    return caption;
}

const char *rt_first_newick(const json_t *result) {
    return rt_get_text(json_array_get(rt_get(result, RT_KEY(trees)), 0), RT_KEY(newick));
}
