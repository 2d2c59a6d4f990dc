#include "sensitivity/values.h"

#include "compare/bookkeeping.h"
#include "sensitivity/evidence.h"
#include "sensitivity/output.h"

enum { MOST_LISTED = 1000 };

static double digits_left_by(double relative_move, uint64_t most) {
    return fmin(fmax(floor(-log10(relative_move)), 0), (double)most);
}

/* Over the baseline's magnitude. */
static double largest_move_of(const rt_study *study, size_t value) {
    const rt_evidence *evidence = &study->values.items[value].evidence;
    double largest = 0;
    for (size_t run = 0; run < study->runs.count; run++) {
        /* Reruns of an array would be read again only to give the same move. */
        bool is_repeat = run >= rt_planned_runs(study) && !evidence->varies_anyway &&
                         !evidence->varies_elsewhere;
        if (rt_run_counts_for(study, value, run) && !is_repeat)
            largest = fmax(largest, rt_move_between(study, value, RT_BASELINE, run).relative);
    }
    return largest;
}

/* The value's figures, from all runs that ended well. The record gets no texts or lists, so it owns
 * no memory. A spread of 1e-5 of the baseline leaves 5 digits, if that many were printed. */
static rt_watched_value measure(const rt_study *study, size_t value) {
    const rt_studied_value *studied = &study->values.items[value];
    rt_watched_value v = rt_watched_value_blank();
    double least = v.baseline = rt_reading_of(study, value, RT_BASELINE).value;
    double greatest = least;
    for (size_t run = 0; run < study->runs.count; run++) {
        rt_reading reading = rt_reading_of(study, value, run);
        if (!rt_run_counts_for(study, value, run) || !reading.found || !isfinite(reading.value))
            continue;
        least = fmin(least, reading.value);
        greatest = fmax(greatest, reading.value);
        v.printed_digits = RT_MAX(v.printed_digits, (uint64_t)reading.digits);
    }
    v.relative_move = largest_move_of(study, value);
    v.spread = least == greatest ? 0 : greatest - least;
    v.verdict = studied->verdict;
    v.moved_by = studied->moved_by;
    if (v.printed_digits > 0 && v.verdict != RT_CANNOT_TELL)
        v.stable_digits =
            digits_left_by(fmax(v.relative_move, v.spread / fabs(v.baseline)), v.printed_digits);
    v.within_tolerance = v.verdict == RT_SENSITIVE && !studied->evidence.is_past_tolerance;
    return v;
}

static bool has_lost_its_number(const rt_study *study, size_t value, size_t run) {
    rt_reading baseline = rt_reading_of(study, value, RT_BASELINE);
    rt_reading reading = rt_reading_of(study, value, run);
    bool is_no_number =
        !reading.found ||
        (!baseline.is_text && (!isfinite(reading.value) || reading.text != baseline.text));
    return is_no_number && rt_runs_differ_in(study, value, RT_BASELINE, run);
}

static rt_status list_value(const rt_study *study, size_t value) {
    const rt_value *described = study->values.items[value].value;
    rt_watched_value *v;
    RT_TRY(RT_APPEND_RECORD(rt_watched_value, study->result->document.results, v));
    *v = measure(study, value);
    rt_set_text(&v->name, described->name);
    if (described->text)
        rt_set_text(&v->text, described->text);
    rt_phrase lost = {""};
    for (size_t run = 0; run < rt_planned_runs_made(study); run++) {
        rt_reading reading = rt_reading_of(study, value, run);
        bool failed = study->runs.items[run].failed;
        bool is_lost = !failed && has_lost_its_number(study, value, run);
        rt_add_number(&v->values, reading.found && !failed && !is_lost ? reading.value : NAN);
        if (is_lost)
            rt_phrase_list(&lost, study->result->document.run_log.items[run].name);
    }
    if (lost.text[0])
        rt_add_note(&v->notes, "The job printed no finite number for this under %.300s.",
                    lost.text);
    return RT_OK;
}

typedef struct sort_key {
    rt_response verdict;
    bool looks_like_a_result, has_label;
    size_t source;
    double weight; /* how far it moved or, if it did not, how many digits it has */
    size_t value;
} sort_key;

/* Among values that held still, a job's last ones are more likely its answer than its first. */
static int most_telling_first(const void *a, const void *b) {
    const sort_key *x = a;
    const sort_key *y = b;
    if (x->verdict != y->verdict)
        return RT_COMPARE(x->verdict, y->verdict);
    if (x->looks_like_a_result != y->looks_like_a_result)
        return RT_COMPARE(y->looks_like_a_result, x->looks_like_a_result);
    if (x->has_label != y->has_label)
        return RT_COMPARE(y->has_label, x->has_label);
    if (x->weight != y->weight)
        return RT_COMPARE(y->weight, x->weight);
    if (x->source != y->source)
        return RT_COMPARE(x->source, y->source);
    return x->verdict == RT_UNAFFECTED ? RT_COMPARE(y->value, x->value)
                                       : RT_COMPARE(x->value, y->value);
}

static sort_key key_of(const rt_study *study, size_t value) {
    enum { DIGITS_OF_ANY_RESULT = 7 };
    const rt_studied_value *v = &study->values.items[value];
    sort_key key = {
        v->verdict, rt_looks_like_a_result(study, value), v->value->has_label, v->source, 0, value};
    rt_reading baseline = rt_reading_of(study, value, RT_BASELINE);
    if (v->evidence.has_moved)
        key.weight = v->value->kind == RT_WHOLE_FILE ? 0 : largest_move_of(study, value);
    else if (!baseline.is_whole)
        key.weight = RT_MIN(baseline.digits, DIGITS_OF_ANY_RESULT);
    return key;
}

bool rt_is_listed(const rt_study *study, const rt_studied_value *v) {
    bool may_follow_sums = rt_is_open(&v->evidence) && study->result->document.varied &&
                           study->result->start == RT_STARTS_ALIKE;
    if (v->evidence.describes_split && !v->evidence.has_moved)
        return false;
    switch (v->value->kind) {
    case RT_NUMBER_ON_A_LINE: return v->value->subject != RT_INCIDENTAL || may_follow_sums;
    case RT_MATCH_OF_A_PATTERN: return true;
    case RT_WHOLE_FILE: return v->source == 0;
    case RT_COUNT_OF_LINES:
    case RT_COUNT_OF_FILES: break;
    }
    return may_follow_sums;
}

/* No timing repeats to six digits, so such a value is a result that some other rounding moves. */
static bool varies_in_last_digits(const rt_study *study, size_t value) {
    const rt_studied_value *v = &study->values.items[value];
    return v->evidence.has_moved && v->value->kind != RT_WHOLE_FILE &&
           rt_looks_like_an_answer(study, value) &&
           largest_move_of(study, value) < RT_CLOSEST_TIMINGS;
}

static rt_status list_numbers(rt_study *study) {
    rt_study_result *result = study->result;
    rt_sensitivity_result *document = &result->document;
    RT_OWNED sort_key *order = NULL;
    RT_TRY(RT_NEW(order, study->values.count));
    for (size_t value = 0; value < study->values.count; value++) {
        const rt_studied_value *v = &study->values.items[value];
        if (!rt_is_listed(study, v))
            continue;
        order[document->values_compared++] = key_of(study, value);
        document->sensitive_values += v->verdict == RT_SENSITIVE;
        document->varying_values += v->verdict == RT_VARIES_ANYWAY;
        document->undecided_values += v->verdict == RT_CANNOT_TELL;
        if (v->verdict == RT_VARIES_ANYWAY && varies_in_last_digits(study, value))
            rt_set_text(&result->unsteady_answer, v->value->name);
        result->assumed_costs += v->verdict == RT_VARIES_ANYWAY && v->evidence.is_assumed;
    }
    if (!result->has_patterns)
        qsort(order, document->values_compared, sizeof *order, most_telling_first);
    for (size_t i = 0; i < RT_MIN(document->values_compared, MOST_LISTED); i++)
        RT_TRY(list_value(study, order[i].value));
    return RT_OK;
}

/* A file is sensitive if any value in it is. Otherwise one value that varies anyway sets it aside.
 */
static rt_response graver_of(rt_response a, rt_response b) {
    if (a == RT_UNAFFECTED || b == RT_UNAFFECTED)
        return a == RT_UNAFFECTED ? b : a;
    return RT_MIN(a, b);
}

static rt_written_file judge_file(const rt_study *study, const rt_source *source) {
    rt_written_file file = rt_written_file_blank();
    bool is_past_tolerance = false;
    file.verdict = RT_UNAFFECTED;
    file.compared_by = source->form;
    for (size_t i = 0; i < source->watcher.values.count; i++) {
        const rt_studied_value *v = &study->values.items[source->first_value + i];
        file.verdict = graver_of(file.verdict, v->verdict);
        file.moved_by |= v->moved_by;
        if (v->verdict != RT_SENSITIVE)
            continue;
        is_past_tolerance |= v->evidence.is_past_tolerance;
        file.relative_move =
            fmax(file.relative_move, largest_move_of(study, source->first_value + i));
    }
    file.within_tolerance = file.verdict == RT_SENSITIVE && !is_past_tolerance;
    return file;
}

static int gravest_file_first(const void *a, const void *b) {
    const rt_written_file *x = a;
    const rt_written_file *y = b;
    return x->verdict != y->verdict ? RT_COMPARE(x->verdict, y->verdict) : strcmp(x->name, y->name);
}

static rt_status list_files(rt_study *study) {
    rt_sensitivity_result *document = &study->result->document;
    for (size_t i = 0; i < study->sources.count; i++) {
        const rt_source *source = &study->sources.items[i];
        rt_written_file *file;
        if (!source->file)
            continue;
        RT_TRY(RT_APPEND_RECORD(rt_written_file, document->files, file));
        *file = judge_file(study, source);
        rt_set_text(&file->name, source->file);
        file->appended = source->is_appended;
    }
    RT_TRY(rt_records_status());
    if (document->files.count > 0)
        qsort(document->files.items, document->files.count, sizeof(rt_written_file),
              gravest_file_first);
    return RT_OK;
}

/* A value whose own words speak of the split makes the clearest example. */
static void count_split_values(rt_study *study) {
    for (size_t value = 0; value < study->values.count; value++) {
        const rt_studied_value *v = &study->values.items[value];
        if (!v->evidence.describes_split || v->evidence.varies_anyway)
            continue;
        if (study->result->split_values++ == 0 || v->value->split_hint == RT_NAMED_FOR_SPLIT)
            rt_set_text(&study->result->split_value, v->value->name);
    }
}

rt_status rt_list_values(rt_study *study) {
    count_split_values(study);
    RT_TRY(list_numbers(study));
    RT_TRY(list_files(study));
    return rt_records_status();
}
