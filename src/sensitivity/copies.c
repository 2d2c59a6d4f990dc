#include "sensitivity/copies.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <linux/fs.h>
#include <sys/ioctl.h>
#include <sys/sendfile.h>
#include <unistd.h>

#define MOST_BYTES_TO_COPY ((off_t)4 << 30)

/* The links reach this many levels up, and leave out a level with more entries than that. */
enum { LINKED_LEVELS = 4, MOST_LINKS_ON_A_LEVEL = 10000 };

rt_file_path rt_copy_in(const char *place, const char *original) {
    return rt_path_in(place, original + 1);
}

static void close_file(const int *file) {
    if (*file >= 0)
        close(*file);
}

#define SCOPED_FILE __attribute__((cleanup(close_file))) const int

static bool can_reflink(const char *path, const char *scratch) {
    SCOPED_FILE from = rt_open_unnoticed(path);
    SCOPED_FILE to = open(scratch, O_TMPFILE | O_WRONLY | O_CLOEXEC, 0600);
    return from >= 0 && to >= 0 && ioctl(to, FICLONE, from) == 0;
}

rt_status rt_require_copyable(const char *original, const rt_listing *files, const char *scratch) {
    off_t bytes = 0;
    const rt_listed_file *largest = NULL;
    for (const rt_listed_file *f = files->items; f < RT_END(files->items, files->count); f++) {
        if (f->is_shared || !S_ISREG(f->status.st_mode))
            continue;
        bytes += f->status.st_size;
        if (!largest || f->status.st_size > largest->status.st_size)
            largest = f;
    }
    RT_REQUIRE(
        !largest || bytes <= MOST_BYTES_TO_COPY ||
            can_reflink(rt_path_in(original, largest->name).text, scratch),
        "--fresh copies at most 4 GiB, but the working folder holds %.1f GiB, most of all in "
        "%.300s; keep large inputs outside it, and reach them by symbolic links",
        (double)bytes / (1 << 30), largest->name);
    return RT_OK;
}

/* A reflink shares the file's blocks until one side writes, so it takes no time and no room. */
static bool copy_contents(int from, int to) {
    ssize_t copied = ioctl(to, FICLONE, from) == 0 ? 0 : 1;
    while (copied > 0)
        copied = sendfile(to, from, NULL, 1 << 30);
    return copied == 0;
}

/* The copy looks unread since it was last written, so that Linux will note the job's first read. A
 * file that we cannot read is left out, as the job could not read it either. */
static bool copy_file(const char *source, const char *target, const struct stat *status) {
    SCOPED_FILE from = rt_open_unnoticed(source);
    if (from < 0)
        return errno == EACCES || errno == ENOENT;
    int to = open(target, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, status->st_mode & ACCESSPERMS);
    if (to < 0)
        return false;
    const struct timespec times[] = {status->st_mtim, status->st_mtim};
    bool is_copied = copy_contents(from, to) && futimens(to, times) == 0;
    int error = errno;
    if (close(to) != 0)
        return false;
    errno = error;
    return is_copied;
}

/* A link that leads into the working folder by its full path must lead into the copy instead. */
static bool copy_link(const char *source, const char *target, const char *original,
                      const char *place) {
    char leads_to[PATH_MAX] = "";
    if (readlink(source, leads_to, sizeof leads_to - 1) < 0)
        return errno == ENOENT;
    if (rt_path_below(leads_to, original))
        return symlink(rt_copy_in(place, leads_to).text, target) == 0;
    return symlink(leads_to, target) == 0;
}

/* Pipes, sockets and devices are left out. */
static bool copy_entry(const rt_listed_file *file, const char *original, const char *place) {
    rt_file_path source = rt_path_in(original, file->name);
    rt_file_path target = rt_path_in(rt_copy_in(place, original).text, file->name);
    if (file->is_link)
        return copy_link(source.text, target.text, original, place);
    if (file->is_shared)
        return true;
    if (S_ISREG(file->status.st_mode))
        return copy_file(source.text, target.text, &file->status);
    if (!S_ISDIR(file->status.st_mode))
        return true;
    if (strcmp(basename(file->name), ".git") == 0)
        return symlink(source.text, target.text) == 0;
    return mkdir(target.text, (file->status.st_mode & ACCESSPERMS) | S_IRWXU) == 0;
}

/* The one name that cannot be linked is that of the folder on the way to the copy. */
static void link_neighbours(const char *parent, const char *place) {
    struct dirent **entries = NULL;
    int count = scandir(*parent ? parent : "/", &entries, NULL, NULL);
    for (int i = 0; i < count; i++) {
        rt_file_path real = rt_path_in(*parent ? parent : "/.", entries[i]->d_name);
        if (count <= MOST_LINKS_ON_A_LEVEL)
            (void)!symlink(real.text, rt_copy_in(place, real.text).text);
        free(entries[i]);
    }
    free(entries);
}

rt_status rt_make_copy(const char *original, const rt_listing *files, const char *place) {
    rt_remove_copy(place);
    RT_TRY(rt_make_directory(rt_copy_in(place, original).text));
    rt_file_path parent = rt_path_in("", original);
    char *slash;
    for (int level = 0; level < LINKED_LEVELS && (slash = strrchr(parent.text, '/')); level++) {
        *slash = '\0';
        link_neighbours(parent.text, place);
    }
    for (size_t i = 0; i < files->count; i++)
        if (!copy_entry(&files->items[i], original, place))
            return RT_FAIL(RT_FAILURE, "--fresh: cannot copy %.300s into %.300s: %s",
                           files->items[i].name, place, strerror(errno));
    return RT_OK;
}

static int unlock_folder(const char *path, const struct stat *status, int type, struct FTW *place) {
    (void)place;
    if ((type == FTW_D || type == FTW_DNR) && (status->st_mode & S_IRWXU) != S_IRWXU)
        chmod(path, S_IRWXU);
    return 0;
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *place) {
    (void)status, (void)type, (void)place;
    remove(path);
    return 0;
}

void rt_remove_copy(const char *place) {
    enum { OPEN_FOLDERS = 32 };
    nftw(place, unlock_folder, OPEN_FOLDERS, FTW_PHYS | FTW_MOUNT);
    nftw(place, remove_entry, OPEN_FOLDERS, FTW_PHYS | FTW_MOUNT | FTW_DEPTH);
}
