/* Reads whole files. */
#include "io/file.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

void rt_bytes_clear(rt_bytes *bytes) {
    free(bytes->data);
    *bytes = (rt_bytes){0};
}

const char *rt_input_name(const char *path) {
    return strcmp(path, "-") == 0 ? "standard input" : path;
}

bool rt_is_directory(const char *path) {
    struct stat info;
    return stat(path, &info) == 0 && S_ISDIR(info.st_mode);
}

static rt_status read_all(int descriptor, rt_bytes *bytes) {
    struct stat info;
    size_t expected =
        fstat(descriptor, &info) == 0 && S_ISREG(info.st_mode) ? (size_t)info.st_size : 0;
    size_t capacity = 0;
    for (;;) {
        expected = RT_MAX(expected, bytes->size);
        RT_REQUIRE(expected <= RT_MAX_FILE_BYTES, "is larger than the limit of %zu GiB",
                   RT_MAX_FILE_BYTES >> 30);
        RT_TRY(RT_RESERVE(bytes->data, capacity, expected + 2));
        ssize_t got = read(descriptor, bytes->data + bytes->size, capacity - bytes->size - 1);
        if (got < 0 && errno == EINTR)
            continue;
        RT_REQUIRE(got >= 0, "cannot read: %s", strerror(errno));
        bytes->size += (size_t)got;
        bytes->data[bytes->size] = '\0';
        if (got == 0)
            return RT_OK;
    }
}

rt_status rt_read_file(const char *path, rt_bytes *bytes) {
    if (strcmp(path, "-") == 0)
        return read_all(STDIN_FILENO, bytes);
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    RT_REQUIRE(descriptor >= 0, "cannot open: %s", strerror(errno));
    rt_status status = read_all(descriptor, bytes);
    close(descriptor);
    return status;
}
