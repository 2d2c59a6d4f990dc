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

/* A file that the run left as it was holds an earlier run's numbers. */
rt_status rt_keep_watched_file(const char *file, uint64_t stamp_before, const char *folder) {
    RT_SCOPED_BYTES bytes = {0};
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
        text->data[i] =
            (char)(text->data[i] == '\0' || text->data[i] == '\r' ? ' ' : text->data[i]);
    return RT_OK;
}

rt_status rt_read_printed_values(rt_study *study, const char *folder, rt_trial_run *run) {
    const char *source = study->settings->watched_file ? "watched" : "stdout";
    const char *names[] = {"stderr", source}; /* so that a pattern's match in the output wins */
    bool has_patterns = study->settings->pattern_count > 0;
    if (study->runs.count == 1) {
        RT_SCOPED_BYTES text = {0};
        RT_TRY(read_lines(folder, source, &text));
        RT_TRY(rt_watcher_learn(&study->watcher, text.data));
    }
    RT_TRY(RT_NEW(run->readings, study->watcher.values.count));
    for (size_t i = !has_patterns || study->settings->watched_file; i < RT_LENGTH(names); i++) {
        RT_SCOPED_BYTES text = {0};
        RT_TRY(read_lines(folder, names[i], &text));
        RT_TRY(rt_watcher_read(&study->watcher, text.data, run->readings));
    }
    return RT_OK;
}
