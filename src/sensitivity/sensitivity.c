#include "sensitivity/sensitivity.h"

#include "compare/pairing.h"
#include "sensitivity/answer.h"
#include "sensitivity/attribution.h"
#include "sensitivity/course.h"
#include "sensitivity/folder.h"
#include "sensitivity/input.h"
#include "sensitivity/locate.h"
#include "sensitivity/movers.h"
#include "sensitivity/parting.h"
#include "sensitivity/rank_count.h"
#include "sensitivity/runs.h"
#include "sensitivity/shell_words.h"
#include "sensitivity/sums.h"
#include "sensitivity/tolerances.h"
#include "sensitivity/values.h"
#include "sensitivity/verdicts.h"
#include "sensitivity/wandering.h"

#include <inttypes.h>
#include <unistd.h>

/* Without --timeout, a run hangs if it takes this many times as long as the slowest plain run, and
 * this many seconds more. */
#define HANG_FACTOR 10.0
#define HANG_SECONDS 20.0

static void study_clear(rt_study *study) {
    for (size_t i = 0; i < study->runs.count; i++) {
        free(study->runs.items[i].readings);
        rt_listing_clear(&study->runs.items[i].files);
    }
    for (size_t i = 0; i < study->sources.count; i++)
        rt_watcher_clear(&study->sources.items[i].watcher);
    free(study->runs.items);
    free(study->plan.items);
    free(study->sources.items);
    free(study->values.items);
    rt_listing_clear(&study->start);
    rt_texts_clear(&study->outside_files);
    rt_texts_clear(&study->launcher);
    if (study->lock >= 0)
        close(study->lock);
}

/* Checks all that can be checked before the first run. */
static rt_status prepare(rt_study *study) {
    const rt_sensitivity *s = study->settings;
    rt_study_result *result = study->result;
    result->has_patterns = s->patterns.count > 0;
    result->has_watched_file = s->watched_file != NULL;
    result->is_fresh = s->fresh;
    result->locates = s->locates;
    result->variations = s->variations;
    result->document.at_ranks = s->at_ranks;
    result->tree = s->tree;
    for (size_t i = 0; i < s->ranks.count; i++)
        rt_add_number(&result->document.rank_counts, (double)s->ranks.items[i]);
    for (size_t i = 0; i < s->threads.count; i++)
        rt_add_number(&result->document.thread_counts, (double)s->threads.items[i]);
    if (s->local)
        rt_set_text(&result->document.local, s->local);
    RT_TRY_AT("--launch", rt_split_words(s->launch, &study->launcher));
    RT_TRY(rt_find_places_for_counts(study));
    RT_TRY(rt_plan_runs(study));
    RT_TRY(rt_check_tolerances(s));
    RT_TRY(RT_RESERVE(study->sources.items, study->sources.capacity, 1));
    study->sources.items[study->sources.count++] = (rt_source){
        s->watched_file ? RT_WATCHED_FILE : RT_STANDARD_OUTPUT, .file = s->watched_file};
    for (size_t i = 0; i < s->patterns.count; i++)
        RT_TRY(rt_watch_pattern(&study->sources.items[0].watcher, s->patterns.items[i]));
    return RT_OK;
}

static rt_status require_good_ending(const rt_study *study, size_t index) {
    const rt_logged_run *run = &study->result->document.run_log.items[index];
    RT_REQUIRE(!run->hung, "a plain run did not end within --timeout; see %s", run->folder);
    RT_REQUIRE(run->status == 0,
               "a plain run ended with status %" PRIu64
               ", so there is nothing to compare; see %s/stderr",
               run->status, run->folder);
    return RT_OK;
}

static rt_status check_baseline(rt_study *study) {
    const rt_sensitivity *s = study->settings;
    const char *folder = rt_folder_of_run(study, RT_BASELINE);
    RT_TRY(require_good_ending(study, RT_BASELINE));
    RT_REQUIRE(!s->watched_file || access(rt_path_in(folder, "watched").text, F_OK) == 0,
               "--watch-file %s: the job did not write it", s->watched_file);
    for (size_t i = 0; i < s->patterns.count; i++)
        RT_REQUIRE(rt_reading_of(study, i, RT_BASELINE).found,
                   "--watch '%.200s' matches no number or word in %s/%s", s->patterns.items[i],
                   folder, s->watched_file ? "watched" : "stdout");
    RT_TRY(rt_assign_tolerances(study));
    RT_SCOPED_RECORD(rt_audit_result, audit);
    RT_TRY(rt_read_runs_audit(study, RT_BASELINE, &audit));
    study->result->document.ranks = rt_rank_count_of(&audit);
    return RT_OK;
}

/* Makes the planned runs that are still missing, up to before `end`. */
static rt_status make_planned_runs(rt_study *study, size_t end) {
    RT_OWNED rt_variation *variations = NULL;
    size_t first = study->runs.count;
    end = RT_MIN(end, rt_planned_runs(study));
    if (end <= first)
        return RT_OK;
    RT_TRY(RT_NEW(variations, end - first));
    for (size_t run = first; run < end; run++)
        variations[run - first] = rt_planned_variation(study, run);
    return rt_make_runs(study, variations, end - first, "");
}

static rt_status make_plain_runs(rt_study *study) {
    RT_TRY(make_planned_runs(study, RT_MIN(study->settings->jobs, study->exact_run)));
    RT_TRY(check_baseline(study));
    RT_TRY(make_planned_runs(study, study->exact_run));
    RT_TRY(rt_check_start(study));
    if (study->result->start != RT_STARTS_ALIKE)
        return RT_OK;
    double slowest = 0;
    for (size_t run = 0; run < study->exact_run; run++) {
        RT_TRY(require_good_ending(study, run));
        slowest = fmax(slowest, study->result->document.run_log.items[run].seconds);
    }
    /* The plain runs shared the machine with one other at most. */
    if (isinf(study->timeout))
        study->timeout =
            HANG_FACTOR * slowest * fmax((double)study->settings->jobs / 2, 1) + HANG_SECONDS;
    return RT_OK;
}

/* Lists the failures among the varied runs from `first` on, and counts the sums in one that ended
 * well. */
static rt_status look_at_varied_runs(rt_study *study, size_t first) {
    rt_sensitivity_result *result = &study->result->document;
    for (size_t run = first; run < study->runs.count; run++) {
        rt_logged_run *failure;
        if (study->runs.items[run].failed) {
            RT_TRY(RT_APPEND_RECORD(rt_logged_run, result->failures, failure));
            RT_TRY(rt_record_copy(rt_logged_run_schema(), &result->run_log.items[run], failure));
        } else if (study->runs.items[run].mover == RT_RANKS) {
            RT_TRY(rt_check_rank_count(study, run));
        } else if (isnan(result->replaced_calls) && !rt_has_other_split(study, run)) {
            RT_TRY(rt_count_varied_sums(study, run));
        }
    }
    return RT_OK;
}

/* The exact run may show that no sum can be varied. Runs that vary them would then show nothing. */
static rt_status make_varied_runs(rt_study *study) {
    RT_TRY(make_planned_runs(study, study->exact_run + study->settings->jobs));
    RT_TRY(look_at_varied_runs(study, study->exact_run));
    if (study->result->document.failures.count == 0)
        rt_drop_idle_runs(study);
    size_t first = study->runs.count;
    RT_TRY(make_planned_runs(study, SIZE_MAX));
    RT_TRY(look_at_varied_runs(study, first));
    study->result->document.varied = rt_varied_movers(study);
    return RT_OK;
}

/* The search needs the shuffles. */
static bool can_locate(const rt_study *study) {
    const rt_study_result *result = study->result;
    bool has_shuffles = study->plan.count > study->settings->variations &&
                        study->plan.items[study->settings->variations].mover == RT_ORDER;
    return has_shuffles && (result->answer == RT_ORDER_BREAKS_IT ||
                            (result->answer == RT_MOVED && result->movers & RT_CHOICE(RT_ORDER)));
}

static rt_status make_and_judge_runs(rt_study *study) {
    rt_study_result *result = study->result;
    RT_TRY(make_plain_runs(study));
    if (rt_input_came_late())
        return RT_OK;
    if (result->start == RT_STARTS_ALIKE)
        RT_TRY(make_varied_runs(study));
    RT_TRY(rt_judge_values(study));
    rt_attribute_moves(study);
    if (result->start == RT_STARTS_ALIKE) {
        RT_TRY(rt_explain_wandering(study));
        RT_TRY(rt_judge_parting(study));
    }
    RT_TRY(rt_list_values(study));
    result->answer = rt_answer_of(study);
    result->document.verdict = rt_verdict_of_answer(result->answer);
    if (result->locates && can_locate(study)) {
        result->exact_run_failed = study->runs.items[study->exact_run].failed;
        RT_TRY(rt_locate_culprits(study));
    }
    return rt_check_originals(study);
}

/* Bad input means a mistake in the command or the job. The study is then marked as ended, so that
 * the user's next try does not read the bad run back. */
static rt_status study_once(const rt_sensitivity *settings, rt_study_result *result) {
    __attribute__((cleanup(study_clear)))
    rt_study study = {settings, result, .lock = -1, .exact_run = RT_SECOND_PLAIN + 1,
                      .timeout = isnan(settings->timeout) ? INFINITY : settings->timeout};
    RT_SCOPED_BYTES input = {0};
    RT_TRY(prepare(&study));
    RT_TRY(rt_take_input(&input, settings->tell));
    RT_TRY(rt_open_runs(&study, &input));
    rt_bytes_clear(&input);
    rt_set_text(&result->folder, study.folder);
    rt_status status = make_and_judge_runs(&study);
    if (status == RT_BAD_INPUT && study.runs.count <= study.exact_run)
        rt_close_runs(&study);
    RT_TRY(status);
    RT_TRY(rt_close_runs(&study));
    return rt_records_status();
}

rt_status rt_study_sensitivity(const rt_sensitivity *settings, rt_study_result *result) {
    rt_status status = study_once(settings, result);
    if (status == RT_FAILURE || !result->folder || !rt_input_came_late())
        return status;
    settings->tell("standard input has arrived only now, so the study starts again with it");
    rt_study_result_clear(result);
    *result = rt_blank_study_result();
    return study_once(settings, result);
}
