#include "sensitivity/listing.h"

#include "base/hash.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <unistd.h>

rt_file_path rt_path_in(const char *folder, const char *name) {
    rt_file_path p;
    if (*name == '/' || !*folder)
        snprintf(p.text, sizeof p.text, "%.4095s", name);
    else
        snprintf(p.text, sizeof p.text, "%.4095s/%.4095s", folder, name);
    return p;
}

const char *rt_path_below(const char *path, const char *folder) {
    const char *rest = rt_after_prefix(path, folder);
    return rest && (!*rest || *rest == '/') ? rest : NULL;
}

static uint64_t stamp_of(const struct stat *status) {
    uint64_t stamp = rt_hash(status->st_ino, (uint64_t)status->st_size);
    return rt_hash(rt_hash(stamp, (uint64_t)status->st_ctim.tv_sec),
                   (uint64_t)status->st_ctim.tv_nsec);
}

uint64_t rt_file_stamp(const char *file) {
    struct stat status;
    return stat(file, &status) == 0 ? stamp_of(&status) : 0;
}

int rt_open_unnoticed(const char *path) {
    int file = open(path, O_RDONLY | O_CLOEXEC | O_NOATIME);
    return file < 0 && errno == EPERM ? open(path, O_RDONLY | O_CLOEXEC) : file;
}

void rt_listing_clear(rt_listing *listing) {
    for (size_t i = 0; i < listing->count; i++)
        free(listing->items[i].name);
    free(listing->items);
    *listing = (rt_listing){0};
}

rt_status rt_listing_add(rt_listing *listing, const rt_listed_file *file) {
    RT_TRY(RT_RESERVE(listing->items, listing->capacity, listing->count + 1));
    char *name = strdup(file->name);
    if (!name)
        return RT_FAIL(RT_FAILURE, "out of memory");
    listing->items[listing->count] = *file;
    listing->items[listing->count++].name = name;
    return RT_OK;
}

static int by_name(const void *a, const void *b) {
    return strcmp(((const rt_listed_file *)a)->name, ((const rt_listed_file *)b)->name);
}

const rt_listed_file *rt_find_file(const rt_listing *listing, const char *name) {
    const rt_listed_file wanted = {.name = (char *)name};
    return listing->count ? bsearch(&wanted, listing->items, listing->count, sizeof wanted, by_name)
                          : NULL;
}

static bool receives_our_output(const struct stat *status) {
    struct stat ours;
    for (int stream = STDOUT_FILENO; stream <= STDERR_FILENO; stream++)
        if (fstat(stream, &ours) == 0 && ours.st_dev == status->st_dev &&
            ours.st_ino == status->st_ino)
            return true;
    return false;
}

static bool is_left_out(const char *path, const char *own_name, const struct stat *status) {
    if (!S_ISDIR(status->st_mode))
        return receives_our_output(status);
    return strcmp(own_name, "__pycache__") == 0 ||
           access(rt_path_in(path, RT_UNFINISHED_MARK).text, F_OK) == 0 ||
           access(rt_path_in(path, RT_FIRST_RUN).text, F_OK) == 0;
}

static void close_folder(DIR **folder) {
    if (*folder)
        closedir(*folder);
}

/* Links may lead to a whole scratch file system, of which we can watch only a little. */
enum { MOST_FILES_BEHIND_LINKS = 2000 };

typedef struct walk {
    const char *folder;
    rt_listing *listing;
    size_t shared_files;
} walk;

/* A link into the folder leads to what is listed anyway, and one to a folder above it leads in a
 * circle. */
static void follow_link(const walk *w, const char *path, rt_listed_file *file) {
    char target[PATH_MAX];
    struct stat status;
    if (!realpath(path, target) || rt_path_below(target, w->folder) ||
        rt_path_below(w->folder, target) || stat(target, &status) != 0 ||
        receives_our_output(&status))
        return;
    file->status = status;
    file->is_shared = true;
}

/* Appends what is directly in `inner`, which is "" for the folder itself. An unreadable one is
 * empty. */
static rt_status list_one_level(walk *w, const char *inner, bool is_shared) {
    __attribute__((cleanup(close_folder))) DIR *entries =
        opendir(rt_path_in(w->folder, inner).text);
    for (const struct dirent *entry; entries && (entry = readdir(entries));) {
        rt_file_path name = rt_path_in(inner, entry->d_name);
        rt_file_path path = rt_path_in(w->folder, name.text);
        rt_listed_file file = {.name = name.text, .is_shared = is_shared};
        if (is_shared && w->shared_files++ >= MOST_FILES_BEHIND_LINKS)
            break;
        if (strcmp(entry->d_name, ".") == 0 || strcmp(entry->d_name, "..") == 0 ||
            lstat(path.text, &file.status) != 0 ||
            is_left_out(path.text, entry->d_name, &file.status))
            continue;
        RT_REQUIRE(w->listing->count < RT_MOST_LISTED_FILES,
                   "the working folder holds over %d files", RT_MOST_LISTED_FILES);
        file.is_link = !is_shared && S_ISLNK(file.status.st_mode);
        if (file.is_link)
            follow_link(w, path.text, &file);
        file.stamp = stamp_of(&file.status);
        RT_TRY(rt_listing_add(w->listing, &file));
    }
    return RT_OK;
}

rt_status rt_list_folder(const char *folder, const rt_texts *more, rt_listing *listing) {
    walk w = {folder, listing, 0};
    RT_TRY(list_one_level(&w, "", false));
    for (size_t i = 0; i < listing->count; i++)
        if (S_ISDIR(listing->items[i].status.st_mode) &&
            strcmp(basename(listing->items[i].name), ".git") != 0)
            RT_TRY(list_one_level(&w, listing->items[i].name, listing->items[i].is_shared));
    for (size_t i = 0; i < more->count; i++) {
        rt_listed_file file = {.name = more->items[i], .is_shared = true};
        if (stat(rt_path_in(folder, file.name).text, &file.status) != 0 ||
            !S_ISREG(file.status.st_mode) || receives_our_output(&file.status))
            continue;
        file.stamp = stamp_of(&file.status);
        RT_TRY(rt_listing_add(listing, &file));
    }
    if (listing->count > 0)
        qsort(listing->items, listing->count, sizeof *listing->items, by_name);
    return RT_OK;
}

/* Each entry ends in a NUL, since a name may hold any other byte. */
static rt_status write_listing(FILE *out, const void *content) {
    const rt_listing *listing = content;
    for (size_t i = 0; i < listing->count; i++) {
        const rt_listed_file *file = &listing->items[i];
        fprintf(out, "%016" PRIx64 " %x %s%c", file->stamp, file->flags, file->name, '\0');
    }
    return RT_OK;
}

rt_status rt_save_listing(const char *path, const rt_listing *listing) {
    return rt_write_file(path, write_listing, listing);
}

rt_status rt_load_listing(const char *path, rt_listing *listing) {
    RT_SCOPED_BYTES bytes = {0};
    RT_TRY_AT(path, rt_read_file(path, &bytes));
    for (char *at = bytes.data; at < bytes.data + bytes.size; at += strlen(at) + 1) {
        rt_listed_file file = {.stamp = strtoull(at, &at, 16)};
        file.flags = (unsigned)strtoul(at, &at, 16);
        RT_REQUIRE(*at == ' ', "%s: is not a list of files", path);
        file.name = at + 1;
        RT_TRY(rt_listing_add(listing, &file));
    }
    return RT_OK;
}
