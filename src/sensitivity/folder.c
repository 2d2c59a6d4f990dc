#include "sensitivity/folder.h"

#include "base/hash.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#define UNFINISHED "unfinished"

rt_file_path rt_path_in(const char *folder, const char *name) {
    rt_file_path p;
    snprintf(p.text, sizeof p.text, "%.4095s/%.120s", folder, name);
    return p;
}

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

uint64_t rt_file_stamp(const char *file) {
    struct stat status;
    if (stat(file, &status) != 0)
        return 0;
    return rt_hash(
        rt_hash(rt_hash(status.st_ino, (uint64_t)status.st_size), (uint64_t)status.st_ctim.tv_sec),
        (uint64_t)status.st_ctim.tv_nsec);
}

/* Two studies are of the same job if they have the same launcher, words and watched file, and the
 * program's file has not been written in between. */
static rt_phrase digest_of_job(const rt_sensitivity *s) {
    uint64_t digest = rt_hash_text(rt_file_stamp(s->program[0]), s->launch);
    for (char *const *word = s->program; *word; word++)
        digest = rt_hash_text(rt_hash(digest, 0), *word);
    return rt_phrase_of("%016" PRIx64 "\n",
                        rt_hash_text(digest, s->watched_file ? s->watched_file : ""));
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

rt_status rt_open_runs(rt_study *study) {
    const char *wanted = study->settings->folder;
    rt_phrase digest = digest_of_job(study->settings);
    RT_REQUIRE(*wanted && strlen(wanted) < PATH_MAX / 2,
               "--run-dir needs a folder's name of usual length");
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
        bool can_resume =
            !is_new && strcmp(rt_saved_line(rt_path_in(folder, UNFINISHED)).text, digest.text) == 0;
        if (!(is_new || can_resume) || !take_lock(study, folder))
            continue;
        RT_REQUIRE(realpath(folder, study->folder), "%s: %s", folder, strerror(errno));
        study->settings->tell(
            rt_phrase_of("%s %s; the job's own files are written again by each run",
                         is_new ? "the runs' output goes to"
                                : "going on with the interrupted runs in",
                         folder)
                .text);
        return rt_save_line(rt_path_in(study->folder, UNFINISHED), digest);
    }
}

rt_status rt_close_runs(rt_study *study) {
    rt_file_path mark = rt_path_in(study->folder, UNFINISHED);
    RT_REQUIRE(unlink(mark.text) == 0, "%s: %s", mark.text, strerror(errno));
    return RT_OK;
}
