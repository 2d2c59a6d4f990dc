#include "sensitivity/input.h"

#include <errno.h>
#include <poll.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

enum { PATIENCE_MILLISECONDS = 1000, BLOCK_BYTES = 1 << 16, MOST_BYTES = 1 << 30 };

static mode_t mode_of_input(void) {
    struct stat status;
    return fstat(STDIN_FILENO, &status) == 0 ? status.st_mode : 0;
}

static bool is_a_stream(void) {
    return S_ISFIFO(mode_of_input()) || S_ISSOCK(mode_of_input());
}

static bool is_ready(int milliseconds) {
    return poll(&(struct pollfd){STDIN_FILENO, POLLIN, 0}, 1, milliseconds) > 0;
}

static rt_status read_to_end(rt_bytes *bytes, void (*tell)(const char *progress)) {
    size_t capacity = 0;
    for (bool has_told = false;;) {
        RT_REQUIRE(bytes->size <= MOST_BYTES,
                   "standard input is past the limit of 1 GiB; let the job read it from a file");
        if (!has_told && !is_ready(PATIENCE_MILLISECONDS)) {
            tell("waiting for the end of standard input, which every run will get");
            has_told = true;
        }
        is_ready(-1);
        RT_TRY(RT_RESERVE(bytes->data, capacity, bytes->size + BLOCK_BYTES));
        ssize_t got = read(STDIN_FILENO, bytes->data + bytes->size, BLOCK_BYTES);
        if (got == 0)
            return RT_OK;
        RT_REQUIRE(got > 0 || errno == EINTR || errno == EAGAIN, "standard input: %s",
                   strerror(errno));
        bytes->size += (size_t)RT_MAX(got, 0);
    }
}

rt_status rt_take_input(rt_bytes *bytes, void (*tell)(const char *progress)) {
    if (is_a_stream())
        return is_ready(PATIENCE_MILLISECONDS) ? read_to_end(bytes, tell) : RT_OK;
    if (!S_ISREG(mode_of_input()))
        return RT_OK;
    /* A shell script may go on reading this file after us. */
    off_t place = lseek(STDIN_FILENO, 0, SEEK_CUR);
    RT_TRY(read_to_end(bytes, tell));
    lseek(STDIN_FILENO, place, SEEK_SET);
    return RT_OK;
}

bool rt_input_came_late(void) {
    int waiting = 0;
    return is_a_stream() && ioctl(STDIN_FILENO, FIONREAD, &waiting) == 0 && waiting > 0;
}
