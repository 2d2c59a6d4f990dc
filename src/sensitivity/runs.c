#include "sensitivity/runs.h"

#include "base/hash.h"
#include "io/file.h"
#include "sensitivity/folder.h"
#include "sensitivity/output.h"
#include "sensitivity/process.h"

#include <inttypes.h>
#include <unistd.h>

static rt_status launch(const rt_study *study, const rt_variation *variation, const char *folder,
                        rt_ending *ending) {
    const char *watched = study->settings->watched_file;
    uint64_t stamp = watched ? rt_file_stamp(watched) : 0;
    __attribute__((cleanup(rt_texts_clear))) rt_texts words = {0};
    RT_TRY(rt_make_directory(folder));
    /* An interrupted run may have left these. */
    unlink(rt_path_in(folder, "audit").text);
    unlink(rt_path_in(folder, "watched").text);
    rt_list_command(study, variation, rt_path_in(folder, "audit").text, &words);
    RT_TRY(rt_records_status());
    RT_TRY(rt_run_process(&(rt_process){&words, rt_path_in(folder, "stdout").text,
                                        rt_path_in(folder, "stderr").text, study->timeout},
                          ending));
    return watched ? rt_keep_watched_file(watched, stamp, folder) : RT_OK;
}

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

static void tell_progress(const rt_study *study, const rt_logged_run *run, const char *purpose) {
    size_t number = study->runs.count + 1;
    rt_phrase progress = rt_phrase_of("run %zu", number);
    if (number <= rt_planned_runs(study))
        rt_phrase_append(&progress, " of %zu", rt_planned_runs(study));
    rt_phrase_append(&progress, ": %s%s%s", run->name, purpose,
                     run->resumed ? ", made before" : "");
    study->settings->tell(progress.text);
}

static rt_status make_or_recall(const rt_study *study, const rt_variation *variation,
                                const char *purpose, rt_logged_run *run) {
    run->resumed = recall_ending(run);
    tell_progress(study, run, purpose);
    if (run->resumed)
        return RT_OK;
    rt_ending ending;
    RT_TRY(launch(study, variation, run->folder, &ending));
    run->status = (uint64_t)ending.status;
    run->hung = ending.hung;
    run->seconds = ending.seconds;
    return save_ending(run);
}

rt_status rt_make_run(rt_study *study, const rt_variation *variation, const char *purpose) {
    const char *name = variation->replace.text[0] ? variation->replace.text : "plain";
    size_t number = study->runs.count + 1;
    rt_phrase subfolder = rt_phrase_of("%02zu-%.*s", number, (int)strcspn(name, ":"), name);
    rt_logged_run *logged;
    RT_TRY(RT_APPEND_RECORD(rt_logged_run, study->result->document.run_log, logged));
    rt_set_text(&logged->name, name);
    rt_set_text(&logged->folder, rt_path_in(study->folder, subfolder.text).text);
    logged->seed = variation->seed;
    logged->command = rt_command_for(study, variation);
    if (!logged->command || rt_records_status() != RT_OK)
        return RT_FAIL(RT_FAILURE, "out of memory");
    RT_TRY(make_or_recall(study, variation, purpose, logged));
    RT_TRY(RT_RESERVE(study->runs.items, study->runs.capacity, number));
    rt_trial_run *run = &study->runs.items[study->runs.count++];
    *run = (rt_trial_run){.failed = logged->status != 0 || logged->hung};
    study->result->document.runs = number;
    return rt_read_printed_values(study, logged->folder, run);
}

rt_status rt_read_runs_audit(const rt_study *study, size_t run, rt_audit_result *audit) {
    const char *folder = study->result->document.run_log.items[run].folder;
    RT_REQUIRE(
        access(rt_path_in(folder, "audit").text, F_OK) == 0,
        "the run left no audit, so none of its sums can have been replaced; %s/stderr may say why",
        folder);
    return study->settings->read_audit(rt_path_in(folder, "audit").text, audit);
}
