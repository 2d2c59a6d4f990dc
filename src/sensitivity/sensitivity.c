#include "sensitivity/sensitivity.h"

#include "sensitivity/folder.h"
#include "sensitivity/locate.h"
#include "sensitivity/runs.h"
#include "sensitivity/shell_words.h"
#include "sensitivity/values.h"
#include "sensitivity/verdicts.h"

#include <inttypes.h>
#include <unistd.h>

/* Without --timeout, a run hangs if it takes this many times as long as the slower plain run, and
 * this many seconds more. */
#define HANG_FACTOR 10.0
#define HANG_SECONDS 20.0

static void study_clear(rt_study *study) {
    for (size_t i = 0; i < study->runs.count; i++)
        free(study->runs.items[i].readings);
    free(study->runs.items);
    free(study->varies_anyway);
    free(study->is_past_tolerance);
    rt_watcher_clear(&study->watcher);
    rt_texts_clear(&study->launcher);
    if (study->lock >= 0)
        close(study->lock);
}

static rt_status check_plain_run(const rt_study *study, size_t index) {
    const rt_logged_run *run = &study->result->document.run_log.items[index];
    const char *file = study->settings->watched_file;
    RT_REQUIRE(!run->hung, "a plain run did not end within --timeout; see %s", run->folder);
    RT_REQUIRE(run->status == 0,
               "a plain run ended with status %" PRIu64
               ", so there is nothing to compare; see %s/stderr",
               run->status, run->folder);
    RT_REQUIRE(!file || access(rt_phrase_of("%s/watched", run->folder).text, F_OK) == 0,
               "--watch-file %s: the job did not write it", file);
    for (size_t i = 0; i < study->settings->pattern_count; i++)
        RT_REQUIRE(study->runs.items[index].readings[i].found,
                   "--watch '%.200s' matches no number in %s/%s", study->settings->patterns[i],
                   run->folder, file ? "watched" : "stdout");
    RT_SCOPED_RECORD(rt_audit_result, audit);
    return rt_read_runs_audit(study, index, &audit);
}

/* A plain run that goes wrong points to a mistake in the command or the job. The study is then
 * marked as ended, so that the user's next try does not read the bad run back. */
static rt_status make_plain_runs(rt_study *study) {
    double slowest = 0;
    for (size_t index = RT_BASELINE; index < RT_EXACT_RUN; index++) {
        RT_TRY(rt_make_run(study, &(rt_variation){0}, ""));
        rt_status status = check_plain_run(study, index);
        if (status != RT_OK) {
            rt_close_runs(study);
            return status;
        }
        slowest = fmax(slowest, study->result->document.run_log.items[index].seconds);
    }
    if (isinf(study->timeout))
        study->timeout = HANG_FACTOR * slowest + HANG_SECONDS;
    return RT_OK;
}

/* This is asked of the first varied run that ends well. */
static rt_status count_replaced_sums(rt_study *study, size_t run) {
    RT_SCOPED_RECORD(rt_audit_result, audit);
    RT_TRY(rt_read_runs_audit(study, run, &audit));
    study->result->document.replaced_calls = audit.replaced_calls;
    study->result->document.unreplaced_calls = audit.unreplaced_calls;
    for (size_t i = 0; i < audit.results.count; i++) {
        const rt_audited_site *site = &audit.results.items[i];
        if (site->replaced_calls > 0)
            study->result->most_ranks = RT_MAX(study->result->most_ranks, site->leaves);
    }
    return RT_OK;
}

static rt_status add_failure(rt_sensitivity_result *result, const rt_logged_run *run) {
    rt_logged_run *failure;
    RT_TRY(RT_APPEND_RECORD(rt_logged_run, result->failures, failure));
    return rt_record_copy(rt_logged_run_schema(), run, failure);
}

static rt_status make_varied_runs(rt_study *study) {
    rt_sensitivity_result *result = &study->result->document;
    for (size_t run = RT_EXACT_RUN; run < rt_planned_runs(study); run++) {
        rt_variation variation = rt_planned_variation(study, run);
        RT_TRY(rt_make_run(study, &variation, ""));
        if (study->runs.items[run].failed)
            RT_TRY(add_failure(result, &result->run_log.items[run]));
        else if (isnan(result->replaced_calls))
            RT_TRY(count_replaced_sums(study, run));
    }
    return RT_OK;
}

static void record_settings(const rt_sensitivity *settings, rt_study_result *result) {
    result->has_patterns = settings->pattern_count > 0;
    result->locates = settings->locates;
    result->variations = settings->variations;
    result->at_ranks = settings->at_ranks;
    result->tree = settings->tree;
    result->tolerance = settings->tolerance;
}

static bool has_finding(const rt_study *study) {
    for (size_t value = 0; value < study->watcher.values.count; value++)
        if (study->is_past_tolerance[value])
            return true;
    return study->result->document.failures.count > 0;
}

rt_status rt_study_sensitivity(const rt_sensitivity *settings, rt_study_result *result) {
    __attribute__((cleanup(study_clear)))
    rt_study study = {settings, result, .lock = -1,
                      .timeout = isnan(settings->timeout) ? INFINITY : settings->timeout};
    record_settings(settings, result);
    RT_TRY_AT("--launch", rt_split_words(settings->launch, &study.launcher));
    for (size_t i = 0; i < settings->pattern_count; i++)
        RT_TRY(rt_watch_pattern(&study.watcher, settings->patterns[i]));
    RT_TRY(rt_open_runs(&study));
    rt_set_text(&result->folder, study.folder);
    RT_TRY(make_plain_runs(&study));
    RT_TRY(make_varied_runs(&study));
    RT_TRY(rt_judge_values(&study));
    RT_TRY(rt_list_values(&study));
    result->exact_run_failed = study.runs.items[RT_EXACT_RUN].failed;
    result->has_finding = has_finding(&study);
    if (settings->locates && result->has_finding)
        RT_TRY(rt_locate_culprits(&study));
    RT_TRY(rt_close_runs(&study));
    return rt_records_status();
}
