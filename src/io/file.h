/* Reads a file whole into memory, and writes a file so that it appears whole or not at all. */
#ifndef RT_IO_FILE_H
#define RT_IO_FILE_H

#include "base/memory.h"

#include <stdio.h>

#define RT_MAX_FILE_BYTES ((size_t)1 << 31)

/* A file's contents, followed by a NUL that `size` does not count. */
typedef struct rt_bytes {
    char *data;
    size_t size;
} rt_bytes;

#define RT_SCOPED_BYTES __attribute__((cleanup(rt_bytes_clear))) rt_bytes

void rt_bytes_clear(rt_bytes *bytes);

/* What to call the path in a message: "-" is standard input. */
const char *rt_input_name(const char *path);

/* Reads into zeroed `bytes`, which the caller clears even after a failure. "-" is standard input.
 * The messages do not name the path, so that the caller can put it before these and its own
 * alike. */
rt_status rt_read_file(const char *path, rt_bytes *bytes);

bool rt_is_gzip(const rt_bytes *bytes);

/* Replaces the bytes by what they unpack to. If that is more than `limit` bytes, it fails before it
 * allocates any memory for them. */
rt_status rt_unpack_gzip(rt_bytes *bytes, size_t limit);

/* Turns a text file as any editor saves it into UTF-8 (or its own 8-bit code page) with "\n" line
 * ends, no byte-order mark, and plain spaces and minus signs. */
rt_status rt_decode_text(rt_bytes *bytes);

bool rt_is_directory(const char *path);

/* Makes the folder and its parents. */
rt_status rt_make_directory(const char *path);

/* Prints `content` to a stream. It need not check for errors of the stream: its caller does. */
typedef rt_status rt_writer(FILE *out, const void *content);

/* Writes a temporary file beside `path` and renames it, so that readers see all or nothing.
 * "-" is standard output; devices and pipes are written in place. */
rt_status rt_write_file(const char *path, rt_writer *writer, const void *content);

/* Writes a file in the same way, but fails rather than replace one, and then sets *is_taken. Of
 * several processes that race for one name, exactly one gets it. */
rt_status rt_write_new_file(const char *path, rt_writer *writer, const void *content,
                            bool *is_taken);

/* Fails now if rt_write_file would, so that long work is not lost at its end. */
rt_status rt_require_writable(const char *path);

#endif
