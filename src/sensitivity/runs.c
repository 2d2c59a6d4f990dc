#include "sensitivity/runs.h"

#include "base/hash.h"
#include "sensitivity/folder.h"
#include "sensitivity/launch.h"
#include "sensitivity/output.h"
#include "sensitivity/rank_count.h"

#include <inttypes.h>
#include <unistd.h>

/* A run's file `ending` is one line: a hash of the command, the exit status, whether the run hung,
 * and its seconds. It is written last, so a run that has one is whole. */
static rt_phrase start_of_ending(const rt_logged_run *run) {
    return rt_phrase_of("%016" PRIx64 " ", rt_hash_text(0, run->command));
}

static rt_status save_ending(const rt_logged_run *run) {
    return rt_save_line(rt_path_in(run->folder, "ending"),
                        rt_phrase_of("%s%" PRIu64 " %d %.3f\n", start_of_ending(run).text,
                                     run->status, run->hung, run->seconds));
}

/* Returns false unless the folder holds a whole run of the same command. */
static bool recall_ending(rt_logged_run *run) {
    rt_phrase saved = rt_saved_line(rt_path_in(run->folder, "ending"));
    const char *at = rt_after_prefix(saved.text, start_of_ending(run).text);
    uint64_t hung = 0;
    bool found = at && rt_scan_count(&at, &run->status) && rt_scan_char(&at, ' ') &&
                 rt_scan_count(&at, &hung) && rt_scan_char(&at, ' ') &&
                 rt_scan_double(&at, &run->seconds);
    run->hung = hung != 0;
    return found;
}

/* Open MPI's launchers can trip over each other's temporary folders if they start at the same
 * moment. */
enum { MICROSECONDS_BETWEEN_STARTS = 200000 };

static rt_logged_run *log_of(const rt_study *study, size_t run) {
    return &study->result->document.run_log.items[run];
}

static rt_phrase time_in_words(double seconds) {
    if (seconds < 90)
        return rt_phrase_of("%.0f s", ceil(seconds));
    return seconds < 5400 ? rt_phrase_of("%.0f min", seconds / 60)
                          : rt_phrase_of("%.1f h", seconds / 3600);
}

/* It is NaN until a run has ended well. */
static double seconds_left(const rt_study *study, size_t run) {
    double seconds = 0;
    double ended = 0;
    for (size_t i = 0; i < run; i++)
        if (log_of(study, i)->seconds > 0 && !log_of(study, i)->hung) {
            seconds += log_of(study, i)->seconds;
            ended++;
        }
    uint64_t rounds = RT_CEIL_DIV(rt_planned_runs(study) - run, study->settings->jobs);
    return ended > 0 ? (double)rounds * seconds / ended : NAN;
}

static void tell_progress(const rt_study *study, size_t run, const char *purpose) {
    bool is_planned = run < rt_planned_runs(study);
    rt_phrase progress = rt_phrase_of("run %zu", run + 1);
    if (is_planned)
        rt_phrase_append(&progress, " of %zu", rt_planned_runs(study));
    rt_phrase_append(&progress, ": %s%s", log_of(study, run)->name, purpose);
    if (log_of(study, run)->resumed)
        rt_phrase_append(&progress, ", made before");
    else if (is_planned && !isnan(seconds_left(study, run)))
        rt_phrase_append(&progress, "; about %s left",
                         time_in_words(seconds_left(study, run)).text);
    study->settings->tell(progress.text);
}

static rt_status append_run(rt_study *study, const rt_variation *variation) {
    rt_phrase name = rt_name_of_variation(variation);
    size_t number = study->runs.count + 1;
    rt_phrase subfolder =
        rt_phrase_of("%02zu-%.*s", number, (int)strcspn(name.text, ":"), name.text);
    rt_logged_run *logged;
    RT_TRY(RT_APPEND_RECORD(rt_logged_run, study->result->document.run_log, logged));
    rt_set_text(&logged->name, name.text);
    if (!variation->is_remedy)
        logged->varies = variation->mover;
    rt_set_text(&logged->folder, rt_path_in(study->folder, subfolder.text).text);
    logged->seed = variation->seed;
    logged->command = rt_command_for(study, variation);
    if (!logged->command || rt_records_status() != RT_OK)
        return RT_FAIL(RT_FAILURE, "out of memory");
    RT_TRY(RT_RESERVE(study->runs.items, study->runs.capacity, number));
    study->runs.items[study->runs.count++] = (rt_trial_run){
        variation->mover, variation->is_remedy, rt_ranks_of(study, variation),
        rt_threads_of(study, variation), .command = rt_hash_text(0, logged->command)};
    study->result->document.runs = number;
    return RT_OK;
}

/* Returns whether an interrupted study made this run. */
static bool recall_run(rt_study *study, size_t run) {
    rt_logged_run *logged = log_of(study, run);
    logged->resumed = recall_ending(logged);
    if (logged->resumed && study->result->file_watch == RT_FILES_ARE_WATCHED &&
        rt_load_listing(rt_path_in(logged->folder, "files").text, &study->runs.items[run].files) !=
            RT_OK)
        study->result->file_watch = RT_FILES_WERE_NOT_KEPT;
    return logged->resumed;
}

/* The runs that are under way. Each has the same index in both arrays. */
typedef struct under_way {
    rt_children children;
    rt_launch *launches;
    size_t count;
} under_way;

static void under_way_clear(under_way *runs) {
    size_t slots = runs->children.count;
    rt_children_close(&runs->children);
    for (size_t slot = 0; slot < slots; slot++)
        rt_launch_clear(&runs->launches[slot]);
    free(runs->launches);
}

static rt_status finish_one(rt_study *study, under_way *runs) {
    size_t slot;
    rt_ending ending;
    RT_TRY(rt_wait_for_child(&runs->children, &slot, &ending));
    runs->count--;
    rt_logged_run *logged = log_of(study, runs->launches[slot].run);
    logged->status = (uint64_t)ending.status;
    logged->hung = ending.hung;
    logged->seconds = ending.seconds;
    RT_TRY(rt_land_run(study, &runs->launches[slot]));
    rt_launch_clear(&runs->launches[slot]);
    return save_ending(logged);
}

static rt_status start_one(rt_study *study, under_way *runs, size_t run,
                           const rt_variation *variation) {
    size_t slot = 0;
    while (runs->children.slots[slot].pid)
        slot++;
    if (runs->count++ > 0)
        usleep(MICROSECONDS_BETWEEN_STARTS);
    return rt_launch_run(study, run, variation, &runs->children, slot, &runs->launches[slot]);
}

static rt_status make_or_recall(rt_study *study, size_t first, const rt_variation *variations,
                                const char *purpose) {
    __attribute__((cleanup(under_way_clear))) under_way runs = {0};
    size_t slots = study->settings->jobs;
    RT_TRY(RT_NEW(runs.launches, slots));
    RT_TRY(rt_children_open(&runs.children, slots));
    for (size_t run = first; run < study->runs.count; run++) {
        bool was_made = recall_run(study, run);
        if (!was_made && runs.count == slots)
            RT_TRY(finish_one(study, &runs));
        tell_progress(study, run, purpose);
        if (!was_made)
            RT_TRY(start_one(study, &runs, run, &variations[run - first]));
    }
    while (runs.count > 0)
        RT_TRY(finish_one(study, &runs));
    return RT_OK;
}

rt_status rt_make_runs(rt_study *study, const rt_variation *variations, size_t count,
                       const char *purpose) {
    size_t first = study->runs.count;
    for (size_t i = 0; i < count; i++)
        RT_TRY(append_run(study, &variations[i]));
    rt_status status = make_or_recall(study, first, variations, purpose);
    rmdir(rt_path_in(study->folder, "copies").text);
    for (size_t run = first; run < study->runs.count; run++)
        study->runs.items[run].failed = log_of(study, run)->status != 0 || log_of(study, run)->hung;
    RT_TRY(status);
    /* Without a baseline there are no values. The caller reports that. */
    for (size_t run = first; run < study->runs.count && rt_has_baseline(study); run++)
        RT_TRY(rt_read_values(study, run));
    return RT_OK;
}

rt_status rt_read_runs_audit(const rt_study *study, size_t run, rt_audit_result *audit) {
    const char *folder = rt_folder_of_run(study, run);
    RT_REQUIRE(
        access(rt_path_in(folder, "audit").text, F_OK) == 0,
        "the run left no audit, so none of its sums can have been replaced; %s/stderr may say why",
        folder);
    return study->settings->read_audit(rt_path_in(folder, "audit").text, audit);
}
