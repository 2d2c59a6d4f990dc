/* Writes files atomically. */
#include "io/file.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

rt_status rt_make_directory(const char *path) {
    char parent[PATH_MAX];
    size_t length = strlen(path);
    RT_REQUIRE(length > 0 && length < sizeof parent, "'%.80s' cannot name a folder", path);
    memcpy(parent, path, length + 1);
    for (size_t end = 1; end <= length; end++) {
        if (path[end] != '/' && path[end] != '\0')
            continue;
        parent[end] = '\0';
        int error = mkdir(parent, 0777) == 0 ? 0 : errno;
        RT_REQUIRE(rt_is_directory(parent), "%s: cannot make this folder: %s", parent,
                   strerror(error));
        parent[end] = path[end];
    }
    return RT_OK;
}

/* Renaming over /dev/stdout or a pipe would replace it instead of writing to it. */
static bool is_stream(const char *path) {
    struct stat info;
    return strcmp(path, "/dev/stdout") == 0 || strcmp(path, "/dev/stderr") == 0 ||
           (stat(path, &info) == 0 && !S_ISREG(info.st_mode) && !S_ISDIR(info.st_mode));
}

/* An open temporary file, and the name that it gets once it is complete. */
typedef struct staging {
    char target[PATH_MAX];
    char temporary[PATH_MAX + 40];
    int descriptor;
} staging;

/* Creates the temporary file for `path`, with the permissions of the file that it will replace. */
static rt_status stage(const char *path, staging *s) {
    RT_REQUIRE(*path && strlen(path) < PATH_MAX, "'%.80s' cannot name a file", path);
    RT_REQUIRE(!rt_is_directory(path), "%s: cannot write: it is a folder", path);
    if (!realpath(path, s->target)) /* follows a link, so that the link survives */
        memcpy(s->target, path, strlen(path) + 1);
    /* Not mkstemp, whose mode ignores the umask. */
    enum { MOST_ATTEMPTS = 100 };
    unsigned attempt = 0;
    do {
        snprintf(s->temporary, sizeof s->temporary, "%s.%d-%u.tmp", s->target, (int)getpid(),
                 attempt);
        s->descriptor = open(s->temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    } while (s->descriptor < 0 && errno == EEXIST && ++attempt < MOST_ATTEMPTS);
    RT_REQUIRE(s->descriptor >= 0, "%s: cannot write: %s", path, strerror(errno));
    struct stat replaced;
    if (stat(s->target, &replaced) == 0)
        fchmod(s->descriptor, replaced.st_mode & 0777);
    return RT_OK;
}

static rt_status write_failure(const char *path) {
    return RT_FAIL(RT_FAILURE, "%s: cannot write: %s", path, strerror(errno));
}

static rt_status write_and_flush(const char *path, FILE *out, rt_writer *writer,
                                 const void *content) {
    RT_TRY(writer(out, content));
    return fflush(out) == 0 && !ferror(out) ? RT_OK : write_failure(path);
}

static rt_status write_and_close(const char *path, FILE *out, rt_writer *writer,
                                 const void *content) {
    if (!out)
        return write_failure(path);
    rt_status status = write_and_flush(path, out, writer, content);
    if (status == RT_OK && fsync(fileno(out)) != 0 && errno != EINVAL && errno != EROFS)
        status = write_failure(path);
    return fclose(out) != 0 && status == RT_OK ? write_failure(path) : status;
}

/* Like rename, but it fails with EEXIST if `to` exists. link and renameat2 both do that atomically,
 * and file systems differ in which they support. With neither, it looks first and then renames, so
 * only a race could replace a file. */
static int rename_if_free(const char *from, const char *to) {
    if (link(from, to) == 0) {
        unlink(from);
        return 0;
    }
    if (renameat2(AT_FDCWD, from, AT_FDCWD, to, RENAME_NOREPLACE) == 0)
        return 0;
    if (errno != EEXIST && access(to, F_OK) != 0)
        return rename(from, to);
    errno = EEXIST;
    return -1;
}

/* With no `is_taken`, a file that is there is replaced. */
static rt_status write_staged(const char *path, rt_writer *writer, const void *content,
                              bool *is_taken) {
    staging s;
    RT_TRY(stage(path, &s));
    rt_status status = write_and_close(path, fdopen(s.descriptor, "w"), writer, content);
    if (status == RT_OK) {
        int code = is_taken ? rename_if_free(s.temporary, s.target) : rename(s.temporary, s.target);
        if (code != 0 && is_taken)
            *is_taken = errno == EEXIST;
        if (code != 0)
            status = write_failure(path);
    }
    if (status != RT_OK)
        unlink(s.temporary);
    return status;
}

rt_status rt_write_file(const char *path, rt_writer *writer, const void *content) {
    if (strcmp(path, "-") == 0)
        return write_and_flush("standard output", stdout, writer, content);
    if (is_stream(path))
        return write_and_close(path, fopen(path, "ae"), writer, content);
    return write_staged(path, writer, content, NULL);
}

rt_status rt_write_new_file(const char *path, rt_writer *writer, const void *content,
                            bool *is_taken) {
    *is_taken = false;
    return write_staged(path, writer, content, is_taken);
}

rt_status rt_require_writable(const char *path) {
    if (strcmp(path, "-") == 0 || is_stream(path))
        return RT_OK;
    staging s;
    RT_TRY(stage(path, &s));
    close(s.descriptor);
    unlink(s.temporary);
    return RT_OK;
}
