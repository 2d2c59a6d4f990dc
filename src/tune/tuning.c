#include "tune/tuning.h"

#include "mpi/library.h"
#include "tune/ranges.h"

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
    free(t->first_rows);
    free(t->row_errors);
    free(t->ranges);
    free(t->range_measurements);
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

/* With `all_ranges`, one candidate must serve every range, and `range` does not matter. */
static rt_decision decide(const rt_tuner *t, size_t range, const bool *allowed, bool all_ranges) {
    rt_candidate_table table = {t->range_measurements + (all_ranges ? 0 : range * t->candidates),
                                all_ranges ? t->range_count : 1, t->candidates, allowed};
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

/* What was decided for one range. */
typedef struct choices {
    rt_decision best;       /* among the allowed candidates */
    rt_decision in_library; /* among the library's own, which a rule can name */
} choices;

/* A third decision, among all sound candidates, shows whether a better one was withheld. */
static choices advise(const rt_tuner *t, size_t range, const bool *settable,
                      rt_tuned_range *result) {
    const rt_tuning *tuning = t->tuning;
    choices made = {decide(t, range, t->allowed, tuning->reproducible),
                    decide(t, range, settable, tuning->reproducible || tuning->one_setting)};
    rt_decision regardless = decide(t, range, t->sound, tuning->reproducible);
    rt_advice *advice = &result->advice;
    advice->outcome = made.best.outcome;
    advice->better_withheld = regardless.outcome == RT_SWITCH && !t->allowed[regardless.candidate];
    if (made.in_library.outcome == RT_SWITCH)
        rt_set_text(&advice->library_choice, t->algorithms[made.in_library.candidate].name);
    if (made.best.outcome == RT_NONE_ELIGIBLE)
        return made;
    const rt_range_candidate *chosen = &result->candidates.items[made.best.candidate];
    rt_set_text(made.best.outcome == RT_UNMET ? &advice->nearest : &advice->choice, chosen->name);
    advice->time_ratio = chosen->time_ratio;
    advice->error_ratio = chosen->error_ratio;
    if (made.best.candidate != 0)
        rt_set_interval(advice->error_ratio_interval, chosen->error_ratio_interval);
    return made;
}

/* `range` is among the result's ranges. */
static rt_status add_decision(rt_tuner *t, size_t size, const rt_tuned_range *range, choices made) {
    rt_size_decision *row;
    RT_TRY(RT_APPEND_RECORD(rt_size_decision, t->result->decisions, row));
    rt_summarize_load(&t->loads[size], &row->load);
    row->range = (uint64_t)(range - t->result->ranges.items) + 1;
    RT_TRY(rt_record_copy(rt_advice_schema(), &range->advice, &row->advice));
    if (t->available->component.name[0])
        rt_set_text(&row->component, t->available->component.name);
    row->recorded_rows = t->loads[size].rows.count;
    if (t->loads[size].inputs)
        rt_set_text(&row->rows_from, t->loads[size].source.text);
    size_t serving = made.in_library.outcome == RT_SWITCH ? made.in_library.candidate : 0;
    if (serving != 0) {
        RT_TRY(add_setting(t, size, serving, row));
        row->setting->error_ratio = range->candidates.items[serving].error_ratio;
    }
    const rt_measured_size *served = rt_tuner_entry(t, size, serving);
    if (served->newick && served->recovered.verdict == RT_VERIFIED &&
        (row->setting || t->available->usual_component_serves || rt_tuner_keeps_han(t)))
        rt_set_text(&row->newick, served->newick);
    return t->why_too_few_rows[size].text[0] ? RT_OK : add_front(t, size, made.best.candidate);
}

static rt_status add_decisions(rt_tuner *t) {
    RT_OWNED bool *settable = NULL;
    RT_TRY(RT_NEW(settable, t->candidates));
    for (size_t i = 0; i < t->candidates; i++)
        settable[i] = t->allowed[i] && t->algorithms[i].provider == RT_BY_LIBRARY;
    size_t earlier_ranges = t->result->ranges.count;
    RT_TRY(rt_make_ranges(t));
    for (size_t i = 0; i < t->range_count; i++) {
        rt_tuned_range *range = &t->result->ranges.items[earlier_ranges + i];
        choices made = advise(t, i, settable, range);
        for (size_t size = t->ranges[i].first; size < t->ranges[i].end; size++)
            RT_TRY(add_decision(t, size, range, made));
    }
    return RT_OK;
}

static rt_status allocate(rt_tuner *t) {
    size_t cells = t->load_count * t->candidates;
    RT_TRY(RT_NEW(t->measurements, cells));
    RT_TRY(RT_NEW(t->entries, cells));
    RT_TRY(RT_NEW(t->notes, cells));
    RT_TRY(RT_NEW(t->tallies, 2));
    RT_TRY(RT_NEW(t->why_too_few_rows, t->load_count));
    RT_TRY(RT_NEW(t->first_rows, t->load_count + 1));
    for (size_t size = 0; size < t->load_count; size++)
        t->first_rows[size + 1] = t->first_rows[size] + t->loads[size].rows.count;
    RT_TRY(RT_NEW(t->row_errors, t->first_rows[t->load_count] * t->candidates));
    RT_TRY(RT_NEW(t->ranges, t->load_count));
    RT_TRY(RT_NEW(t->range_measurements, cells));
    RT_TRY(RT_NEW(t->work_digests, t->candidates));
    RT_TRY(RT_NEW(t->same_work_as, t->candidates));
    RT_TRY(RT_NEW(t->sound, t->candidates));
    return RT_NEW(t->allowed, t->candidates);
}

rt_status rt_tune(rt_runner *runner, const rt_tuning *tuning,
                  const rt_available_algorithms *available, const rt_load *loads, size_t load_count,
                  const rt_algorithm *algorithms, size_t count, rt_tuning_result *result) {
    __attribute__((cleanup(tuner_clear))) rt_tuner t = {
        runner, tuning, available, loads, algorithms, load_count, count, .result = result};
    RT_TRY(allocate(&t));
    for (size_t size = 0; size < load_count; size++)
        RT_TRY(rt_measure_size(&t, size));
    for (size_t i = 0; i < count; i++) {
        rt_tuned *tuned;
        RT_TRY(find_result(&t, i, &tuned));
        RT_TRY(rt_screen_candidate(&t, i, tuned));
        RT_TRY(add_to_result(&t, i, tuned));
    }
    return add_decisions(&t);
}

bool rt_tuning_has_finding(const rt_tuning_result *result) {
    bool found = false;
    for (size_t i = 0; i < result->decisions.count; i++)
        found |= rt_is_unmet(result->decisions.items[i].advice.outcome);
    for (size_t i = 0; i < result->results.count; i++) {
        const rt_tuned *tuned = &result->results.items[i];
        for (size_t size = 0; size < tuned->sizes.count; size++)
            found |= tuned->sizes.items[size].recovered.verdict == RT_WRONG_RESULT;
    }
    return found;
}
