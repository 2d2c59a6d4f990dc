#include "tune/tuning.h"

#include "mpi/library.h"
#include "tune/tuner.h"

static void tuner_clear(rt_tuner *t) {
    for (size_t i = 0; t->entries && t->notes && i < t->load_count * t->candidates; i++) {
        rt_measured_size_clear(&t->entries[i]);
        rt_texts_clear(&t->notes[i]);
    }
    free(t->measurements);
    free(t->entries);
    free(t->notes);
    free(t->tallies);
    free(t->why_too_few_rows);
    free(t->work_digests);
    free(t->same_work_as);
    free(t->sound);
    free(t->allowed);
}

/* Groups of loads with other ranks or collectives share an algorithm's result. */
static rt_status find_result(rt_tuner *t, size_t candidate, rt_tuned **result) {
    for (size_t i = 0; i < t->result->results.count; i++) {
        *result = &t->result->results.items[i];
        if (strcmp((*result)->name, t->algorithms[candidate].name) == 0)
            return RT_OK;
    }
    RT_TRY(RT_APPEND_RECORD(rt_tuned, t->result->results, *result));
    rt_set_text(&(*result)->name, t->algorithms[candidate].name);
    return rt_records_status();
}

static rt_status add_to_result(rt_tuner *t, size_t candidate, rt_tuned *result) {
    for (size_t size = 0; size < t->load_count; size++) {
        rt_measured_size *entry = rt_tuner_entry(t, size, candidate);
        rt_measured_size *copy;
        rt_add_notes(&result->notes, &t->notes[size * t->candidates + candidate]);
        if (!t->measurements[size * t->candidates + candidate].eligible)
            rt_add_note(&result->notes, "Ruled out as %s.",
                        rt_verdict_names[entry->recovered.verdict]);
        RT_TRY(RT_APPEND_RECORD(rt_measured_size, result->sizes, copy));
        RT_TRY(rt_record_copy(rt_measured_size_schema(), entry, copy));
        rt_drop_trees(&entry->recovered.forest);
    }
    return RT_OK;
}

/* With `all_sizes`, one candidate must serve every load, and `size` does not matter. */
static rt_decision decide(const rt_tuner *t, size_t size, const bool *allowed, bool all_sizes) {
    rt_candidate_table table = {all_sizes ? t->measurements
                                          : t->measurements + size * t->candidates,
                                all_sizes ? t->load_count : 1, t->candidates, allowed};
    return rt_decide(&table, t->tuning->goal);
}

/* A rule must repeat the parameters that the algorithm had when it was measured. */
static void read_parameters(rt_collective collective, const rt_algorithm *algorithm,
                            rt_setting *setting) {
    bool is_tree = strcmp(algorithm->forced, "tree") == 0;
    const char *fanout = "chain_fanout";
    const char *segment_bytes = "segmentsize";
    if (rt_built_for == RT_MPICH) {
        fanout = is_tree ? "TREE_KVAL" : "RECEXCH_KVAL";
        segment_bytes = "TREE_PIPELINE_CHUNK_SIZE";
    }
    setting->fanout = (uint64_t)rt_library_parameter(collective, fanout);
    setting->segment_bytes = (uint64_t)rt_library_parameter(collective, segment_bytes);
    if (is_tree)
        setting->tree_type = (uint64_t)rt_library_parameter(collective, "TREE_TYPE");
}

static rt_status add_setting(const rt_tuner *t, size_t size, size_t candidate,
                             rt_size_decision *row) {
    const rt_algorithm *algorithm = &t->algorithms[candidate];
    rt_collective collective = t->loads[size].call.collective;
    const rt_measured_size *entry = rt_tuner_entry(t, size, candidate);
    RT_TRY(RT_NEW_RECORD(rt_setting, row->setting));
    rt_setting *setting = row->setting;
    const rt_library_algorithms *listed = &t->available->algorithms;
    rt_set_text(&setting->algorithm, algorithm->forced);
    if (entry->forcing.component)
        rt_set_text(&setting->component, entry->forcing.component);
    setting->forced_ran = entry->forcing.forced_ran;
    for (size_t i = 0; i < listed->count; i++)
        if (listed->items[i].value == algorithm->index)
            rt_set_text(&setting->variable, listed->items[i].variable);
    setting->value = (uint64_t)algorithm->index % RT_HAN_VALUES;
    read_parameters(collective, algorithm, setting);
    if (entry->newick)
        rt_set_text(&setting->newick, entry->newick);
    setting->error_ratio = entry->error_ratio;
    rt_set_text(&row->library_choice, algorithm->name);
    return RT_OK;
}

static rt_status add_front(rt_tuner *t, size_t size, size_t choice) {
    for (size_t i = 0; i < t->candidates; i++) {
        rt_measured_size *copy;
        if (i != 0 && i != choice && rt_tuner_entry(t, size, i)->pareto != RT_YES)
            continue;
        RT_TRY(RT_APPEND_RECORD(rt_measured_size, t->result->front, copy));
        RT_TRY(rt_record_copy(rt_measured_size_schema(), rt_tuner_entry(t, size, i), copy));
    }
    return RT_OK;
}

/* Decides three times. Among the allowed candidates it finds the choice. Among the `settable`
 * ones, the library's own, it finds the setting for the rules. Among all sound ones it sees
 * whether a better one was withheld. */
static rt_status add_decision(rt_tuner *t, size_t size, const bool *settable) {
    const rt_tuning *tuning = t->tuning;
    rt_decision best = decide(t, size, t->allowed, tuning->reproducible);
    rt_decision in_library = decide(t, size, settable, tuning->reproducible || tuning->one_setting);
    rt_size_decision *row;
    RT_TRY(RT_APPEND_RECORD(rt_size_decision, t->result->decisions, row));
    rt_summarize_load(&t->loads[size], &row->load);
    row->outcome = best.outcome;
    if (best.outcome != RT_NONE_ELIGIBLE) {
        const rt_measured_size *entry = rt_tuner_entry(t, size, best.candidate);
        rt_set_text(best.outcome == RT_UNMET ? &row->nearest : &row->choice,
                    t->algorithms[best.candidate].name);
        row->time_ratio = entry->time_ratio;
        row->error_ratio = entry->error_ratio;
        if (best.candidate != 0)
            rt_set_interval(row->error_ratio_interval, entry->error_ratio_interval);
    }
    if (t->why_too_few_rows[size].text[0])
        rt_set_text(&row->too_few_rows, t->why_too_few_rows[size].text);
    if (t->available->component.name[0])
        rt_set_text(&row->component, t->available->component.name);
    row->recorded_rows = t->loads[size].rows.count;
    rt_decision regardless = decide(t, size, t->sound, tuning->reproducible);
    row->better_withheld = regardless.outcome == RT_SWITCH && !t->allowed[regardless.candidate];
    if (t->loads[size].inputs)
        rt_set_text(&row->rows_from, t->loads[size].source.text);
    if (in_library.outcome == RT_SWITCH)
        RT_TRY(add_setting(t, size, in_library.candidate, row));
    const rt_measured_size *served =
        rt_tuner_entry(t, size, row->setting ? in_library.candidate : 0);
    if (served->newick && served->recovered.verdict == RT_VERIFIED &&
        (row->setting || t->available->usual_component_serves || rt_tuner_keeps_han(t)))
        rt_set_text(&row->newick, served->newick);
    return t->why_too_few_rows[size].text[0] ? RT_OK : add_front(t, size, best.candidate);
}

rt_status rt_tune(rt_runner *runner, const rt_tuning *tuning,
                  const rt_available_algorithms *available, const rt_load *loads, size_t load_count,
                  const rt_algorithm *algorithms, size_t count, rt_tuning_result *result) {
    __attribute__((cleanup(tuner_clear))) rt_tuner t = {
        runner, tuning, available, loads, algorithms, load_count, count, .result = result};
    RT_OWNED bool *settable = NULL;
    RT_TRY(RT_NEW(t.measurements, load_count * count));
    RT_TRY(RT_NEW(t.entries, load_count * count));
    RT_TRY(RT_NEW(t.notes, load_count * count));
    RT_TRY(RT_NEW(t.tallies, 2));
    RT_TRY(RT_NEW(t.why_too_few_rows, load_count));
    RT_TRY(RT_NEW(t.work_digests, count));
    RT_TRY(RT_NEW(t.same_work_as, count));
    RT_TRY(RT_NEW(t.sound, count));
    RT_TRY(RT_NEW(t.allowed, count));
    RT_TRY(RT_NEW(settable, count));
    for (size_t size = 0; size < load_count; size++)
        RT_TRY(rt_measure_size(&t, size));
    for (size_t i = 0; i < count; i++) {
        rt_tuned *tuned;
        RT_TRY(find_result(&t, i, &tuned));
        RT_TRY(rt_screen_candidate(&t, i, tuned));
        settable[i] = t.allowed[i] && algorithms[i].provider == RT_BY_LIBRARY;
        RT_TRY(add_to_result(&t, i, tuned));
    }
    for (size_t size = 0; size < load_count; size++)
        RT_TRY(add_decision(&t, size, settable));
    return RT_OK;
}

bool rt_tuning_has_finding(const rt_tuning_result *result) {
    bool found = false;
    for (size_t i = 0; i < result->decisions.count; i++)
        found |= rt_is_unmet(result->decisions.items[i].outcome);
    for (size_t i = 0; i < result->results.count; i++) {
        const rt_tuned *tuned = &result->results.items[i];
        for (size_t size = 0; size < tuned->sizes.count; size++)
            found |= tuned->sizes.items[size].recovered.verdict == RT_WRONG_RESULT;
    }
    return found;
}
