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
    unlink(rt_path_in(folder, "audit").text); /* of a run that was interrupted */
    unlink(rt_path_in(folder, "watched").text);
    rt_list_command(study, variation, rt_path_in(folder, "audit").text, &words);
    RT_TRY(rt_records_status());
    RT_TRY(rt_run_process(&(rt_process){&words, rt_path_in(folder, "stdout").text,
                                        rt_path_in(folder, "stderr").text, study->timeout},
                          ending));
    return watched ? rt_keep_watched_file(watched, stamp, folder) : RT_OK;
}

/* The file `ending` is written last, and starts with a digest of the command. */
static rt_status make_or_recall(const rt_study *study, const rt_variation *variation,
                                rt_phrase progress, rt_logged_run *run) {
    rt_file_path file = rt_path_in(run->folder, "ending");
    rt_phrase digest = rt_phrase_of("%016" PRIx64 " ", rt_hash_text(0, run->command));
    rt_phrase saved = rt_saved_line(file);
    const char *at = rt_after_prefix(saved.text, digest.text);
    uint64_t hung = 0;
    run->resumed = at && rt_scan_count(&at, &run->status) && rt_scan_char(&at, ' ') &&
                   rt_scan_count(&at, &hung) && rt_scan_char(&at, ' ') &&
                   rt_scan_double(&at, &run->seconds);
    run->hung = hung != 0;
    rt_phrase_append(&progress, "%s", run->resumed ? ", made before" : "");
    study->settings->tell(progress.text);
    if (run->resumed)
        return RT_OK;
    rt_ending ending;
    RT_TRY(launch(study, variation, run->folder, &ending));
    run->status = (uint64_t)ending.status;
    run->hung = ending.hung;
    run->seconds = ending.seconds;
    return rt_save_line(file, rt_phrase_of("%s%d %d %.3f\n", digest.text, ending.status,
                                           ending.hung, ending.seconds));
}

rt_status rt_make_run(rt_study *study, const rt_variation *variation, const char *purpose) {
    const char *name = variation->replace.text[0] ? variation->replace.text : "plain";
    size_t number = study->runs.count + 1;
    size_t planned = RT_FIRST_VARIATION + study->settings->variations;
    rt_logged_run *logged;
    RT_TRY(RT_APPEND_RECORD(rt_logged_run, study->result->document.run_log, logged));
    rt_set_text(&logged->name, name);
    rt_set_text(&logged->folder,
                rt_path_in(study->folder,
                           rt_phrase_of("%02zu-%.*s", number, (int)strcspn(name, ":"), name).text)
                    .text);
    logged->seed = variation->seed;
    if (!(logged->command = rt_command_for(study, variation)) || rt_records_status() != RT_OK)
        return RT_FAIL(RT_FAILURE, "out of memory");
    RT_TRY(make_or_recall(
        study, variation,
        rt_phrase_of("run %zu%s: %s%s", number,
                     number <= planned ? rt_phrase_of(" of %zu", planned).text : "", name, purpose),
        logged));
    RT_TRY(RT_RESERVE(study->runs.items, study->runs.capacity, number));
    rt_trial_run *run = &study->runs.items[study->runs.count++];
    *run = (rt_trial_run){logged->status != 0 || logged->hung, NULL};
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
