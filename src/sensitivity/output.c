#include "sensitivity/output.h"

#include "sensitivity/folder.h"

#include <sys/stat.h>
#include <unistd.h>

#define MOST_OUTPUT_BYTES ((off_t)1 << 28)

static rt_status read_output(const char *file, rt_bytes *bytes) {
    struct stat status;
    RT_REQUIRE(stat(file, &status) != 0 || status.st_size <= MOST_OUTPUT_BYTES,
               "%s: is past the limit of 256 MiB", file);
    RT_TRY_AT(file, rt_read_file(file, bytes));
    return RT_OK;
}

rt_status rt_keep_watched_file(const char *file, uint64_t stamp_before, const char *folder) {
    RT_SCOPED_BYTES bytes = {0};
    /* If this run did not write the file, it holds an earlier run's numbers. */
    if (rt_file_stamp(file) == 0 || rt_file_stamp(file) == stamp_before)
        return RT_OK;
    RT_TRY(read_output(file, &bytes));
    return rt_save_bytes(rt_path_in(folder, "watched"), &bytes);
}

/* One file of a run as lines of text; empty if the run did not write it. */
static rt_status read_lines(const char *folder, const char *name, rt_bytes *text) {
    rt_file_path file = rt_path_in(folder, name);
    if (access(file.text, F_OK) != 0)
        return RT_NEW(text->data, 1);
    RT_TRY(read_output(file.text, text));
    for (size_t i = 0; i < text->size; i++)
        if (text->data[i] == '\0' || text->data[i] == '\r')
            text->data[i] = ' ';
    return RT_OK;
}

static rt_status read_values_in(const rt_study *study, const char *folder, const char *name,
                                rt_trial_run *run) {
    RT_SCOPED_BYTES text = {0};
    RT_TRY(read_lines(folder, name, &text));
    return rt_watcher_read(&study->watcher, text.data, run->readings);
}

rt_status rt_read_printed_values(rt_study *study, const char *folder, rt_trial_run *run) {
    const char *source = study->settings->watched_file ? "watched" : "stdout";
    bool is_baseline = run == &study->runs.items[RT_BASELINE];
    if (is_baseline) {
        RT_SCOPED_BYTES text = {0};
        RT_TRY(read_lines(folder, source, &text));
        RT_TRY(rt_watcher_learn(&study->watcher, text.data));
    }
    RT_TRY(RT_NEW(run->readings, study->watcher.values.count));
    /* Patterns also match standard error. That is read first, so a match in the output wins. */
    if (study->settings->pattern_count > 0 && !study->settings->watched_file)
        RT_TRY(read_values_in(study, folder, "stderr", run));
    return read_values_in(study, folder, source, run);
}
