#include "sensitivity/folder.h"

#include "base/hash.h"
#include "sensitivity/copies.h"
#include "sensitivity/written.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <sys/file.h>
#include <unistd.h>

static rt_status write_bytes(FILE *out, const void *content) {
    const rt_bytes *bytes = content;
    fwrite(bytes->data, 1, bytes->size, out);
    return RT_OK;
}

rt_status rt_save_bytes(rt_file_path file, const rt_bytes *bytes) {
    return rt_write_file(file.text, write_bytes, bytes);
}

rt_status rt_save_line(rt_file_path file, rt_phrase line) {
    return rt_save_bytes(file, &(rt_bytes){line.text, strlen(line.text)});
}

rt_phrase rt_saved_line(rt_file_path file) {
    RT_SCOPED_BYTES bytes = {0};
    return rt_phrase_of("%s", rt_read_file(file.text, &bytes) == RT_OK ? bytes.data : "");
}

/* Two studies are of the same job if they have the same commands, watched file and standard input,
 * and the program's file has not been written in between. */
static rt_phrase digest_of_job(const rt_sensitivity *s, const rt_bytes *input) {
    uint64_t digest = rt_hash_text(rt_file_stamp(s->program[0]), s->launch);
    for (char *const *word = s->program; *word; word++)
        digest = rt_hash_text(rt_hash(digest, 0), *word);
    digest = rt_hash_text(digest, s->watched_file ? s->watched_file : "");
    for (size_t i = 0; i < s->before.count; i++)
        digest = rt_hash_text(rt_hash(digest, 0), s->before.items[i]);
    if (s->fresh)
        digest = rt_hash(digest, 1);
    if (s->ranks.count + s->threads.count > 0)
        digest = rt_hash(rt_hash(digest, s->ranks.items[0]), s->threads.items[0]);
    if (input->size > 0)
        digest = rt_hash_bytes(digest, input->data, input->size);
    return rt_phrase_of("%016" PRIx64 "\n", digest);
}

/* An argument may name a file, also after an equals sign. Those in the working folder are listed
 * anyway.
 */
static void find_outside_files(rt_study *study) {
    for (char *const *word = study->settings->program; *word; word++) {
        const char *path = **word == '-' && strchr(*word, '=') ? strchr(*word, '=') + 1 : *word;
        if ((*path == '/' && !rt_path_below(path, study->here)) || rt_after_prefix(path, "../"))
            rt_add_note(&study->outside_files, "%s", path);
    }
}

/* A folder that is too large to list only costs the comparison of files, unless it must be copied.
 */
static rt_status list_working_folder(rt_study *study) {
    RT_REQUIRE(realpath(".", study->here), "the working folder: %s", strerror(errno));
    find_outside_files(study);
    rt_status status = rt_list_folder(study->here, &study->outside_files, &study->start);
    if (status != RT_BAD_INPUT)
        return status;
    RT_REQUIRE(!study->settings->fresh, "--fresh: %s; start the job from a folder of its own",
               rt_last_error());
    study->result->file_watch = RT_TOO_MANY_FILES;
    rt_listing_clear(&study->start);
    return RT_OK;
}

/* Marks, by their flags, those of the inputs that a run in the folder wrote. */
static void mark_written(const char *folder, rt_listing *inputs) {
    DIR *runs = opendir(folder);
    for (const struct dirent *run; runs && (run = readdir(runs));) {
        RT_SCOPED_LISTING files = {0};
        rt_load_listing(rt_path_in(rt_path_in(folder, run->d_name).text, "files").text, &files);
        for (size_t i = 0; i < files.count; i++) {
            rt_listed_file *input = (rt_listed_file *)rt_find_file(inputs, files.items[i].name);
            if (input)
                input->flags |= files.items[i].flags & RT_WAS_WRITTEN;
        }
    }
    if (runs)
        closedir(runs);
}

/* Without a list of inputs, all we can check is the files that the job's arguments name. */
static rt_phrase named_file_newer_than(const rt_study *study, const char *mark) {
    struct stat begun;
    struct stat file;
    for (char *const *word = study->settings->program; *word && stat(mark, &begun) == 0; word++)
        if (stat(*word, &file) == 0 && S_ISREG(file.st_mode) && file.st_ctime > begun.st_mtime)
            return rt_phrase_of("%s", *word);
    return (rt_phrase){""};
}

/* The name of a file that has changed since the study in the folder began, and that the job itself
 * does not write. It is empty if there is none. */
static rt_phrase changed_input(const rt_study *study, const char *folder) {
    RT_SCOPED_LISTING inputs = {0};
    if (rt_load_listing(rt_path_in(folder, "inputs").text, &inputs) != RT_OK)
        return named_file_newer_than(study, rt_path_in(folder, RT_UNFINISHED_MARK).text);
    if (!study->settings->fresh)
        mark_written(folder, &inputs);
    for (const rt_listed_file *old = inputs.items; old < RT_END(inputs.items, inputs.count);
         old++) {
        const rt_listed_file *now = rt_find_file(&study->start, old->name);
        if (!old->flags && (!now || (!S_ISDIR(now->status.st_mode) && now->stamp != old->stamp)))
            return rt_phrase_of("%s", old->name);
    }
    return (rt_phrase){""};
}

static bool can_resume(const rt_study *study, const char *folder, rt_phrase digest) {
    if (strcmp(rt_saved_line(rt_path_in(folder, RT_UNFINISHED_MARK)).text, digest.text) != 0)
        return false;
    rt_phrase changed = changed_input(study, folder);
    if (changed.text[0])
        study->settings->tell(
            rt_phrase_of("%.200s has changed since the runs in %.200s, so they are not used",
                         changed.text, folder)
                .text);
    return !changed.text[0];
}

/* Returns false if another study holds the folder, or it cannot be opened. A file system that has
 * no locks does not stop the study. */
static bool take_lock(rt_study *study, const char *folder) {
    study->lock = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (study->lock >= 0 && (flock(study->lock, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK))
        return true;
    if (study->lock >= 0)
        close(study->lock);
    study->lock = -1;
    return false;
}

static rt_status begin_study(rt_study *study, const rt_bytes *input, rt_phrase digest) {
    if (study->has_input)
        RT_TRY(rt_save_bytes(rt_input_file_of(study), input));
    if (study->result->file_watch == RT_FILES_ARE_WATCHED)
        RT_TRY(rt_save_listing(rt_path_in(study->folder, "inputs").text, &study->start));
    return rt_save_line(rt_path_in(study->folder, RT_UNFINISHED_MARK), digest);
}

static rt_status enter_folder(rt_study *study, const char *folder, bool is_new) {
    const rt_sensitivity *s = study->settings;
    RT_REQUIRE(realpath(folder, study->folder), "%s: %s", folder, strerror(errno));
    if (s->fresh && rt_require_copyable(study->here, &study->start, study->folder) != RT_OK) {
        rmdir(folder);
        return RT_BAD_INPUT;
    }
    s->tell(
        rt_phrase_of("%s %s; %s",
                     is_new ? "the runs' output goes to" : "going on with the interrupted runs in",
                     folder,
                     s->fresh ? "each run works in its own copy of this folder"
                              : "the job's own files are written again by each run")
            .text);
    return RT_OK;
}

rt_status rt_open_runs(rt_study *study, const rt_bytes *input) {
    const char *wanted = study->settings->folder;
    rt_phrase digest = digest_of_job(study->settings, input);
    RT_REQUIRE(*wanted && strlen(wanted) < PATH_MAX / 2,
               "--run-dir needs a folder's name of usual length");
    RT_TRY(list_working_folder(study));
    study->has_input = input->size > 0;
    int length = (int)strlen(wanted);
    while (length > 1 && wanted[length - 1] == '/')
        length--;
    /* Tries FOLDER, FOLDER.1, FOLDER.2 and so on. */
    for (unsigned number = 0;; number++) {
        char folder[PATH_MAX];
        snprintf(folder, sizeof folder, "%.*s%s", length, wanted,
                 number ? rt_phrase_of(".%u", number).text : "");
        bool is_new = mkdir(folder, 0777) == 0;
        RT_REQUIRE(is_new || errno == EEXIST, "%s: %s", folder, strerror(errno));
        if (!(is_new || can_resume(study, folder, digest)) || !take_lock(study, folder))
            continue;
        RT_TRY(enter_folder(study, folder, is_new));
        return is_new ? begin_study(study, input, digest) : RT_OK;
    }
}

rt_status rt_close_runs(rt_study *study) {
    rt_file_path mark = rt_path_in(study->folder, RT_UNFINISHED_MARK);
    RT_REQUIRE(unlink(mark.text) == 0, "%s: %s", mark.text, strerror(errno));
    return RT_OK;
}
