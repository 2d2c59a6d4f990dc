/* A list of all that is in a folder and below it, for noticing what a job changes there. */
#ifndef RT_SENSITIVITY_LISTING_H
#define RT_SENSITIVITY_LISTING_H

#include "io/file.h"
#include "result/record.h"
#include <limits.h>
#include <string.h>
#include <sys/stat.h>

enum { RT_MOST_LISTED_FILES = 100000 };

typedef struct rt_file_path {
    char text[2 * PATH_MAX];
} rt_file_path;

/* A name that starts with a slash stays as it is. */
rt_file_path rt_path_in(const char *folder, const char *name);

/* If `path` is the folder or lies in it, this returns what follows the folder's name; else NULL. */
const char *rt_path_below(const char *path, const char *folder);

typedef struct rt_listed_file {
    char *name;     /* relative to the folder */
    uint64_t stamp; /* changes whenever it is written; or, in some lists, a hash of its contents */
    unsigned flags; /* for the list's user */
    bool is_link;   /* `status` is then that of what it leads to, if it was followed */
    bool is_shared; /* it lies outside the folder, or behind a link, so a copy would share it */
    struct stat status; /* all zeros in a list that was loaded */
} rt_listed_file;

/* It is sorted by name, so a folder comes before what it holds. */
typedef RT_LIST_OF(rt_listed_file) rt_listing;

void rt_listing_clear(rt_listing *listing);
#define RT_SCOPED_LISTING __attribute__((cleanup(rt_listing_clear))) rt_listing

/* Fills an empty listing. A link out of the folder is followed, if that adds at most 2,000 files in
 * all.
 * `.git` is not entered. It leaves out the folders
 * of studies, Python's caches, and the files that receive our own output. `more` names files
 * elsewhere to list too, where they exist. It fails past RT_MOST_LISTED_FILES. */
rt_status rt_list_folder(const char *folder, const rt_texts *more, rt_listing *listing);

/* Appends a copy of the entry. The caller keeps the order. */
rt_status rt_listing_add(rt_listing *listing, const rt_listed_file *file);

/* Returns NULL if the name is not listed. */
const rt_listed_file *rt_find_file(const rt_listing *listing, const char *name);

/* These keep the names, stamps and flags. Loading fails if the file is missing or malformed. */
rt_status rt_save_listing(const char *path, const rt_listing *listing);
rt_status rt_load_listing(const char *path, rt_listing *listing);

/* A number that changes whenever the file is written; 0 if there is no such file. */
uint64_t rt_file_stamp(const char *file);

/* Opens a file for reading without changing its time of last access, where that is allowed. */
int rt_open_unnoticed(const char *path);

/* A folder with either of these is a study's. */
#define RT_UNFINISHED_MARK "unfinished"
#define RT_FIRST_RUN "01-plain"

#endif
