#include "sensitivity/written.h"

#include "base/hash.h"
#include "sensitivity/arrays.h"

#include <fcntl.h>
#include <inttypes.h>
#include <linux/magic.h>
#include <sys/statfs.h>
#include <sys/statvfs.h>
#include <unistd.h>

/* Past this, a run's further files are compared by their bytes. */
enum { MOST_KEPT_BYTES_OF_A_RUN = 1 << 30, BLOCK_BYTES = 1 << 20 };

bool rt_compares_files(const rt_study *study) {
    const rt_sensitivity *s = study->settings;
    return s->patterns.count == 0 && !s->watched_file &&
           study->result->file_watch == RT_FILES_ARE_WATCHED;
}

const rt_listed_file *rt_written_by(const rt_trial_run *run, const char *name) {
    const rt_listed_file *file = rt_find_file(&run->files, name);
    return file && file->flags & RT_WAS_WRITTEN ? file : NULL;
}

static bool differ_only_in_digits(const char *a, const char *b) {
    for (;; a++, b++) {
        a += strspn(a, "0123456789");
        b += strspn(b, "0123456789");
        if (*a != *b || !*a)
            return *a == *b;
    }
}

/* Whether the run wrote this file under a name like `name`, which the other run did not use. */
static bool is_unpaired_and_like(const rt_listed_file *file, const rt_trial_run *other,
                                 const char *name) {
    return file->flags & RT_WAS_WRITTEN && differ_only_in_digits(file->name, name) &&
           !rt_written_by(other, file->name);
}

const rt_listed_file *rt_counterpart_file(const rt_study *study, size_t run, const char *name) {
    enum { MOST_FILES_TO_PAIR = 2000 }; /* the search is quadratic */
    const rt_trial_run *baseline = &study->runs.items[RT_BASELINE];
    const rt_trial_run *own = &study->runs.items[run];
    const rt_listed_file *same = rt_written_by(own, name);
    if (same || baseline->files.count > MOST_FILES_TO_PAIR)
        return same;
    size_t earlier = 0;
    for (const rt_listed_file *f = baseline->files.items; strcmp(f->name, name) != 0; f++)
        earlier += is_unpaired_and_like(f, own, name);
    for (size_t i = 0; i < own->files.count; i++)
        if (is_unpaired_and_like(&own->files.items[i], baseline, name) && earlier-- == 0)
            return &own->files.items[i];
    return NULL;
}

rt_file_path rt_kept_copy_of(const rt_study *study, const rt_listed_file *file) {
    rt_phrase name = rt_phrase_of("kept/%016" PRIx64 "-%.100s", file->stamp, basename(file->name));
    return rt_path_in(study->folder, name.text);
}

static int compare_times(struct timespec a, struct timespec b) {
    return a.tv_sec != b.tv_sec ? RT_COMPARE(a.tv_sec, b.tv_sec) : RT_COMPARE(a.tv_nsec, b.tv_nsec);
}

/* A network file system may serve a read from its cache, and never note it. */
static bool notes_every_read(const char *folder) {
    struct statfs system;
    if (statfs(folder, &system) != 0 || system.f_flags & ST_NOATIME)
        return false;
    return system.f_type == EXT4_SUPER_MAGIC || system.f_type == XFS_SUPER_MAGIC ||
           system.f_type == TMPFS_MAGIC || (uint32_t)system.f_type == BTRFS_SUPER_MAGIC;
}

/* Linux updates a file's time of access at the first read after a write. So a time that has moved,
 * and is no later than the last write, shows that the run read what it found there. */
static unsigned how_it_was_read(const struct stat *before, const struct stat *after,
                                bool is_reliable) {
    if (before->st_ino != after->st_ino)
        return RT_MAY_BE_READ;
    if (compare_times(before->st_atim, after->st_atim) == 0) {
        bool would_be_noted = is_reliable && compare_times(before->st_atim, before->st_mtim) <= 0;
        return would_be_noted ? 0 : RT_MAY_BE_READ;
    }
    bool was_rewritten = compare_times(before->st_mtim, after->st_mtim) != 0;
    /* A file that was removed and made anew may get the same inode, and then has one time for both.
     */
    return !was_rewritten || compare_times(after->st_atim, after->st_mtim) < 0 ? RT_WAS_READ
                                                                               : RT_MAY_BE_READ;
}

/* Where times are whole seconds, a file can be written twice with the same stamp. */
static bool may_be_rewritten(const rt_listed_file *before, const rt_listed_file *after,
                             const rt_listed_file *in_baseline) {
    return before->stamp != after->stamp || (in_baseline && after->status.st_ctim.tv_nsec == 0);
}

static bool is_text(const rt_bytes *bytes) {
    size_t controls = 0;
    for (size_t i = 0; i < bytes->size; i++) {
        unsigned char c = (unsigned char)bytes->data[i];
        if (c == 0)
            return false;
        controls += c < ' ' && !strchr("\t\n\r\f\v\b\033", c);
    }
    return controls <= bytes->size / 100;
}

/* Sets the file's stamp to the hash of its contents. If `whole` is not NULL, it gets those too. */
static rt_status read_contents(const char *path, rt_listed_file *file, rt_bytes *whole) {
    RT_OWNED char *block = NULL;
    size_t capacity = 0;
    RT_TRY(RT_NEW(block, BLOCK_BYTES));
    if (whole)
        RT_TRY(RT_NEW(whole->data, capacity = (size_t)file->status.st_size + 1));
    int descriptor = rt_open_unnoticed(path);
    FILE *in = descriptor < 0 ? NULL : fdopen(descriptor, "rb");
    if (!in) /* It keeps the stamp that it has, which is new in every run. */
        return RT_OK;
    file->stamp = 0;
    for (size_t got; (got = fread(block, 1, BLOCK_BYTES, in)) > 0;) {
        file->stamp = rt_hash_bytes(file->stamp, block, got);
        if (whole && whole->size + got < capacity) {
            memcpy(whole->data + whole->size, block, got);
            whole->size += got;
        }
    }
    fclose(in);
    return RT_OK;
}

static rt_status write_contents(FILE *out, const void *content) {
    const rt_bytes *bytes = content;
    fwrite(bytes->data, 1, bytes->size, out);
    return RT_OK;
}

/* `room` is what the run may still keep, in bytes. */
static rt_status keep_file(const rt_study *study, const char *folder, rt_listed_file *file,
                           off_t *room) {
    RT_SCOPED_BYTES bytes = {0};
    bool fits = file->status.st_size <= RT_MIN(*room, RT_MOST_KEPT_BYTES);
    RT_TRY(read_contents(rt_path_in(folder, file->name).text, file, fits ? &bytes : NULL));
    if (!fits || bytes.size != (size_t)file->status.st_size)
        return RT_OK;
    if (rt_starts_as_npy(&bytes))
        file->flags |= RT_IS_KEPT_ARRAY;
    else if (is_text(&bytes))
        file->flags |= RT_IS_KEPT_TEXT;
    else
        return RT_OK;
    *room -= file->status.st_size;
    rt_file_path copy = rt_kept_copy_of(study, file);
    RT_TRY(rt_make_directory(rt_path_in(study->folder, "kept").text));
    return access(copy.text, F_OK) == 0 ? RT_OK : rt_write_file(copy.text, write_contents, &bytes);
}

rt_status rt_collect_files(const rt_study *study, const char *folder, const rt_listing *before,
                           const rt_listing *after, rt_listing *files) {
    bool is_reliable = notes_every_read(folder);
    off_t room = MOST_KEPT_BYTES_OF_A_RUN;
    for (size_t i = 0; i < after->count; i++) {
        rt_listed_file file = after->items[i];
        if (!S_ISREG(file.status.st_mode))
            continue;
        const rt_listed_file *old = rt_find_file(before, file.name);
        const rt_listed_file *in_baseline =
            rt_written_by(&study->runs.items[RT_BASELINE], file.name);
        if (!old)
            file.flags = RT_WAS_WRITTEN | RT_WAS_CREATED;
        else if (may_be_rewritten(old, &file, in_baseline))
            file.flags = RT_WAS_WRITTEN;
        else if (!in_baseline)
            continue;
        if (file.is_shared)
            file.flags |= RT_IS_SHARED;
        if (old)
            file.flags |= how_it_was_read(&old->status, &file.status, is_reliable);
        if (file.flags & RT_WAS_WRITTEN && rt_compares_files(study))
            RT_TRY(keep_file(study, folder, &file, &room));
        RT_TRY(rt_listing_add(files, &file));
    }
    return RT_OK;
}
