/* The runs of a study, each in a folder that keeps its output. */
#include "sensitivity/study.h"

#include "base/hash.h"
#include "io/file.h"
#include "sensitivity/process.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#define UNFINISHED "unfinished" /* holds the job's digest */
#define MOST_OUTPUT_BYTES ((off_t)1 << 28)

typedef struct path {
    char text[PATH_MAX + 128];
} path;

static path path_in(const char *folder, const char *name) {
    path p;
    snprintf(p.text, sizeof p.text, "%.4095s/%.120s", folder, name);
    return p;
}

static rt_status write_bytes(FILE *out, const void *content) {
    const rt_bytes *bytes = content;
    fwrite(bytes->data, 1, bytes->size, out);
    return RT_OK;
}

static rt_status write_line(path file, rt_phrase line) {
    return rt_write_file(file.text, write_bytes, &(rt_bytes){line.text, strlen(line.text)});
}

static rt_phrase read_line(path file) {
    RT_SCOPED_BYTES bytes = {0};
    return rt_phrase_of("%s", rt_read_file(file.text, &bytes) == RT_OK ? bytes.data : "");
}

/* Changes when the file is written; 0 if there is none. */
static uint64_t stamp_of(const char *file) {
    struct stat status;
    if (stat(file, &status) != 0)
        return 0;
    return rt_hash(
        rt_hash(rt_hash(status.st_ino, (uint64_t)status.st_size), (uint64_t)status.st_ctim.tv_sec),
        (uint64_t)status.st_ctim.tv_nsec);
}

static rt_phrase digest_of_job(const rt_sensitivity *s) {
    uint64_t digest = rt_hash_text(stamp_of(s->program[0]), s->launch);
    for (char *const *word = s->program; *word; word++)
        digest = rt_hash_text(rt_hash(digest, 0), *word);
    return rt_phrase_of("%016" PRIx64 "\n",
                        rt_hash_text(digest, s->watched_file ? s->watched_file : ""));
}

static bool take_lock(rt_study *study, const char *folder) {
    study->lock = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (study->lock >= 0 && (flock(study->lock, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK))
        return true;
    if (study->lock >= 0)
        close(study->lock);
    study->lock = -1;
    return false;
}

rt_status rt_open_runs(rt_study *study) {
    const char *wanted = study->settings->folder;
    rt_phrase digest = digest_of_job(study->settings);
    RT_REQUIRE(*wanted && strlen(wanted) < PATH_MAX / 2,
               "--run-dir needs a folder's name of usual length");
    int length = (int)strlen(wanted);
    while (length > 1 && wanted[length - 1] == '/')
        length--;
    for (unsigned number = 0;; number++) {
        char folder[PATH_MAX];
        snprintf(folder, sizeof folder, "%.*s%s", length, wanted,
                 number ? rt_phrase_of(".%u", number).text : "");
        bool is_new = mkdir(folder, 0777) == 0;
        RT_REQUIRE(is_new || errno == EEXIST, "%s: %s", folder, strerror(errno));
        if ((!is_new && strcmp(read_line(path_in(folder, UNFINISHED)).text, digest.text) != 0) ||
            !take_lock(study, folder))
            continue;
        RT_REQUIRE(realpath(folder, study->folder), "%s: %s", folder, strerror(errno));
        study->settings->tell(
            rt_phrase_of("%s %s; the job's own files are written again by each run",
                         is_new ? "the runs' output goes to"
                                : "going on with the interrupted runs in",
                         folder)
                .text);
        return write_line(path_in(study->folder, UNFINISHED), digest);
    }
}

rt_status rt_close_runs(rt_study *study) {
    path mark = path_in(study->folder, UNFINISHED);
    RT_REQUIRE(unlink(mark.text) == 0, "%s: %s", mark.text, strerror(errno));
    return RT_OK;
}

static void add_flag(rt_texts *words, const char *flag, const char *value) {
    if (!value || !*value)
        return;
    rt_add_text(words, flag);
    rt_add_text(words, value);
}

/* A plain run is audited too, so that only the sums differ. */
static void list_words(const rt_study *study, const rt_variation *v, const char *audit,
                       rt_texts *words) {
    for (size_t i = 0; i < study->launcher.count; i++)
        rt_add_text(words, study->launcher.items[i]);
    rt_add_text(words, study->settings->auditor);
    rt_add_text(words, "audit");
    add_flag(words, "--output", audit);
    add_flag(words, "--spool", audit ? "none" : NULL);
    add_flag(words, "--replace", v->replace.text);
    add_flag(words, "--only", v->only);
    add_flag(words, "--otherwise", v->otherwise.text);
    rt_add_text(words, "--");
    for (char *const *word = study->settings->program; *word; word++)
        rt_add_text(words, *word);
}

char *rt_command_for(const rt_study *study, const rt_variation *variation) {
    __attribute__((cleanup(rt_texts_clear))) rt_texts words = {0};
    list_words(study, variation, NULL, &words);
    return rt_join_words(&words);
}

rt_variation rt_variation_of(const rt_study *study, uint64_t seed) {
    const rt_sensitivity *s = study->settings;
    return (rt_variation){.replace = s->at_ranks ? rt_phrase_of("%s:%" PRIu64 ":%" PRIu64,
                                                                rt_forecast_tree_names[s->tree],
                                                                s->at_ranks, seed)
                                                 : rt_phrase_of("shuffle:%" PRIu64, seed),
                          .seed = seed};
}

static rt_status read_output(const char *file, rt_bytes *bytes) {
    struct stat status;
    RT_REQUIRE(stat(file, &status) != 0 || status.st_size <= MOST_OUTPUT_BYTES,
               "%s: is past the limit of 256 MiB", file);
    RT_TRY_AT(file, rt_read_file(file, bytes));
    return RT_OK;
}

/* A file that the run left as it was holds an earlier run's numbers. */
static rt_status keep_watched_file(const char *file, uint64_t stamp_before, const char *folder) {
    RT_SCOPED_BYTES bytes = {0};
    if (stamp_of(file) == 0 || stamp_of(file) == stamp_before)
        return RT_OK;
    RT_TRY(read_output(file, &bytes));
    return rt_write_file(path_in(folder, "watched").text, write_bytes, &bytes);
}

static rt_status launch(const rt_study *study, const rt_variation *variation, const char *folder,
                        rt_ending *ending) {
    const char *watched = study->settings->watched_file;
    uint64_t stamp = watched ? stamp_of(watched) : 0;
    __attribute__((cleanup(rt_texts_clear))) rt_texts words = {0};
    RT_TRY(rt_make_directory(folder));
    unlink(path_in(folder, "audit").text); /* of a run that was interrupted */
    unlink(path_in(folder, "watched").text);
    list_words(study, variation, path_in(folder, "audit").text, &words);
    RT_TRY(rt_records_status());
    RT_TRY(rt_run_process(&(rt_process){&words, path_in(folder, "stdout").text,
                                        path_in(folder, "stderr").text, study->timeout},
                          ending));
    return watched ? keep_watched_file(watched, stamp, folder) : RT_OK;
}

/* The file `ending` is written last, and starts with a digest of the command. */
static rt_status make_or_recall(const rt_study *study, const rt_variation *variation,
                                rt_phrase progress, rt_logged_run *run) {
    path file = path_in(run->folder, "ending");
    rt_phrase digest = rt_phrase_of("%016" PRIx64 " ", rt_hash_text(0, run->command));
    rt_phrase saved = read_line(file);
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
    return write_line(file, rt_phrase_of("%s%d %d %.3f\n", digest.text, ending.status, ending.hung,
                                         ending.seconds));
}

/* One file of a run as lines of text; empty if the run did not write it. */
static rt_status read_lines(const char *folder, const char *name, rt_bytes *text) {
    path file = path_in(folder, name);
    if (access(file.text, F_OK) != 0)
        return RT_NEW(text->data, 1);
    RT_TRY(read_output(file.text, text));
    for (size_t i = 0; i < text->size; i++)
        text->data[i] =
            (char)(text->data[i] == '\0' || text->data[i] == '\r' ? ' ' : text->data[i]);
    return RT_OK;
}

static rt_status read_numbers(rt_study *study, const char *folder, rt_trial_run *run) {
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

rt_status rt_make_run(rt_study *study, const rt_variation *variation, const char *purpose) {
    const char *name = variation->replace.text[0] ? variation->replace.text : "plain";
    size_t number = study->runs.count + 1;
    size_t planned = RT_FIRST_VARIATION + study->settings->variations;
    rt_logged_run *logged;
    RT_TRY(RT_APPEND_RECORD(rt_logged_run, study->result->document.run_log, logged));
    rt_set_text(&logged->name, name);
    rt_set_text(&logged->folder,
                path_in(study->folder,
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
    return read_numbers(study, logged->folder, run);
}

rt_status rt_read_runs_audit(const rt_study *study, size_t run, rt_audit_result *audit) {
    const char *folder = study->result->document.run_log.items[run].folder;
    RT_REQUIRE(
        access(path_in(folder, "audit").text, F_OK) == 0,
        "the run left no audit, so none of its sums can have been replaced; %s/stderr may say why",
        folder);
    return study->settings->read_audit(path_in(folder, "audit").text, audit);
}
