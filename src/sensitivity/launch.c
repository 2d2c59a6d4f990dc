#include "sensitivity/launch.h"

#include "sensitivity/copies.h"
#include "sensitivity/output.h"
#include "sensitivity/rank_count.h"
#include "sensitivity/shell_words.h"
#include "sensitivity/written.h"

#include <unistd.h>

void rt_launch_clear(rt_launch *launch) {
    if (launch->place.text[0])
        rt_remove_copy(launch->place.text);
    rt_listing_clear(&launch->files_before);
    memset(launch, 0, sizeof *launch);
}

/* Under --fresh, a full path into the working folder must lead into the run's copy, or the job
 * would write the user's own file. The path may follow an equals sign. */
static void lead_into_copy(const rt_study *study, const rt_launch *launch, char **word) {
    const char *equals = **word == '/' ? NULL : strchr(*word, '=');
    const char *path = equals ? equals + 1 : *word;
    char *changed;
    if (!launch->place.text[0] || !rt_path_below(path, study->here) ||
        rt_path_below(path, study->folder) || strcmp(path, study->settings->auditor) == 0 ||
        asprintf(&changed, "%.*s%s%s", (int)(path - *word), *word, launch->place.text, path) < 0)
        return;
    free(*word);
    *word = changed;
}

static rt_file_path watched_file_of(const rt_study *study, const rt_launch *launch) {
    const char *file = study->settings->watched_file;
    if (launch->place.text[0] && rt_path_below(file, study->here))
        return rt_copy_in(launch->place.text, file);
    return rt_path_in(launch->folder.text, file);
}

static rt_status run_command_before(const rt_study *study, const rt_launch *launch,
                                    const rt_variation *variation, const char *command) {
    const char *folder = rt_folder_of_run(study, launch->run);
    rt_file_path out = rt_path_in(folder, "before.stdout");
    rt_file_path err = rt_path_in(folder, "before.stderr");
    RT_SCOPED_TEXTS given = {0};
    RT_SCOPED_TEXTS words = {0};
    rt_ending ending;
    RT_TRY_AT("--before", rt_split_words(command, &given));
    for (size_t i = 0; i < given.count; i++)
        rt_add_filled_word(study, variation, given.items[i], &words);
    RT_TRY(rt_records_status());
    for (size_t i = 0; i < words.count; i++)
        lead_into_copy(study, launch, &words.items[i]);
    const rt_process process = {&words, launch->folder.text, NULL, out.text, err.text, INFINITY};
    RT_TRY_AT("--before", rt_run_process(&process, &ending));
    RT_REQUIRE(ending.status == 0, "--before '%.200s' ended with status %d; see %s", command,
               ending.status, err.text);
    return RT_OK;
}

/* A job may fill its folder past the limit. Files are then no longer compared. */
static rt_status list_files(const rt_study *study, const rt_launch *launch, rt_listing *files) {
    if (study->result->file_watch != RT_FILES_ARE_WATCHED)
        return RT_OK;
    rt_status status = rt_list_folder(launch->folder.text, &study->outside_files, files);
    if (status != RT_BAD_INPUT)
        return status;
    study->result->file_watch = RT_TOO_MANY_FILES;
    return RT_OK;
}

/* The copy's path depends only on its slot. A job that prints or stores the path of its folder then
 * gives the same in most runs, and in any case nothing that follows the variation. */
static rt_status prepare_folder(const rt_study *study, size_t slot, rt_launch *launch) {
    launch->folder = rt_path_in("", study->here);
    if (!study->settings->fresh)
        return RT_OK;
    launch->place = rt_path_in(study->folder, rt_phrase_of("copies/%zu", slot + 1).text);
    launch->folder = rt_copy_in(launch->place.text, study->here);
    return rt_make_copy(study->here, &study->start, launch->place.text);
}

static double ratio_to_baseline(uint64_t count, const rt_counts *counts) {
    enum { MOST_THREADS_OF_A_RANK = 16 }; /* a guess, for a job that chooses its own */
    if (count == 0)
        return 1;
    double ratio =
        counts->count ? (double)count / (double)counts->items[0] : MOST_THREADS_OF_A_RANK;
    return fmax(ratio, 1 / ratio);
}

/* Fewer ranks or threads take longer, and so do more than the machine has cores for. */
static double timeout_of(const rt_study *study, const rt_variation *variation) {
    const rt_sensitivity *s = study->settings;
    if (!isnan(s->timeout))
        return study->timeout;
    return study->timeout * ratio_to_baseline(variation->ranks, &s->ranks) *
           ratio_to_baseline(variation->threads, &s->threads);
}

rt_status rt_launch_run(const rt_study *study, size_t run, const rt_variation *variation,
                        rt_children *children, size_t slot, rt_launch *launch) {
    const rt_sensitivity *s = study->settings;
    const char *folder = rt_folder_of_run(study, run);
    launch->run = run;
    RT_TRY(rt_make_directory(folder));
    /* An interrupted run may have left these. */
    unlink(rt_path_in(folder, "audit").text);
    unlink(rt_path_in(folder, "watched").text);
    RT_TRY(prepare_folder(study, slot, launch));
    for (size_t i = 0; i < s->before.count; i++)
        RT_TRY(run_command_before(study, launch, variation, s->before.items[i]));
    RT_TRY(list_files(study, launch, &launch->files_before));
    if (s->watched_file)
        launch->watched_stamp = rt_file_stamp(watched_file_of(study, launch).text);

    RT_SCOPED_TEXTS words = {0};
    rt_list_command(study, variation, rt_path_in(folder, "audit").text, &words);
    RT_TRY(rt_records_status());
    for (size_t i = 0; i < words.count; i++)
        lead_into_copy(study, launch, &words.items[i]);
    rt_file_path in = rt_input_file_of(study);
    return rt_start_child(
        children, slot,
        &(rt_process){&words, s->fresh ? launch->folder.text : NULL,
                      study->has_input ? in.text : NULL, rt_path_in(folder, "stdout").text,
                      rt_path_in(folder, "stderr").text, timeout_of(study, variation)});
}

rt_status rt_land_run(rt_study *study, const rt_launch *launch) {
    const char *folder = rt_folder_of_run(study, launch->run);
    rt_listing *files = &study->runs.items[launch->run].files;
    RT_SCOPED_LISTING after = {0};
    RT_TRY(list_files(study, launch, &after));
    if (study->result->file_watch == RT_FILES_ARE_WATCHED) {
        RT_TRY(rt_collect_files(study, launch->folder.text, &launch->files_before, &after, files));
        RT_TRY(rt_save_listing(rt_path_in(folder, "files").text, files));
    }
    if (!study->settings->watched_file)
        return RT_OK;
    return rt_keep_watched_file(watched_file_of(study, launch).text, launch->watched_stamp, folder);
}
