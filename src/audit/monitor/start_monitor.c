#include "audit/monitor/start_monitor.h"

#include "base/text.h"

#include <dirent.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <sys/wait.h>
#include <unistd.h>

#define VARIABLE "ROUNDTREE_START_MONITOR"

enum { POLL_MILLISECONDS = 20 };

/* Libraries that make reductions without MPI, by how their file names start. PyTorch has Gloo
 * inside. If a program loads several, the last in this list is named. */
static const struct {
    const char *file, *description;
} other_libraries[] = {
    {"libgloo", "Gloo"},
    {"libnccl", "NCCL"},
    {"librccl", "RCCL, which is AMD's NCCL"},
    {"libccl.", "oneCCL"},
    {"libtorch_cpu", "PyTorch, whose reductions go through Gloo or NCCL"},
};

/* A message is one byte: this, or 1 plus an index of other_libraries. */
enum { DISMISSAL };

/* An abstract name needs no file, and is gone with its socket. */
static struct sockaddr_un address_of(const char *name) {
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    snprintf(address.sun_path + 1, sizeof address.sun_path - 1, "roundtree-%.60s", name);
    return address;
}

/* A launcher may reap the process only once its output is closed, so a zombie has ended too. */
static bool has_ended(pid_t process) {
    char line[512] = "";
    FILE *file = fopen(rt_phrase_of("/proc/%d/stat", (int)process).text, "re");
    if (!file)
        return true;
    const char *state = fgets(line, sizeof line, file) ? strrchr(line, ')') : NULL;
    fclose(file);
    return !state || rt_after_prefix(state, ") Z");
}

/* The launcher's channels must not outlive the program. */
static void close_all_but(int kept) {
    DIR *descriptors = opendir("/proc/self/fd");
    for (struct dirent *entry; descriptors && (entry = readdir(descriptors));) {
        int descriptor = (int)strtol(entry->d_name, NULL, 10);
        if (descriptor != kept && descriptor != STDERR_FILENO && descriptor != dirfd(descriptors))
            close(descriptor);
    }
    if (descriptors)
        closedir(descriptors);
}

static void warn(const char *warning, unsigned char message) {
    if (message == DISMISSAL || message > RT_LENGTH(other_libraries))
        fprintf(stderr, "%s\n", warning);
    else
        fprintf(stderr,
                "roundtree: warning: no audit was made: the program was never seen to start MPI, "
                "but it loaded %s. The audit sees only MPI's reductions; \"Jobs that use Gloo or "
                "NCCL\" in the manual's audit.md says what you can do\n",
                other_libraries[message - 1].description);
}

static void monitor(pid_t process, int listener, const char *warning) {
    close_all_but(listener);
    unsigned char library = 0;
    for (bool is_over = false; !is_over;) {
        poll(&(struct pollfd){.fd = listener, .events = POLLIN}, 1, POLL_MILLISECONDS);
        /* A message may have come just before the end, so we read them after this look. */
        is_over = has_ended(process);
        for (unsigned char message; recv(listener, &message, 1, MSG_DONTWAIT) == 1;) {
            if (message == DISMISSAL)
                return;
            library = RT_MAX(library, message);
        }
    }
    warn(warning, library);
}

void rt_spawn_start_monitor(const char *warning) {
    pid_t process = getpid();
    rt_phrase name = rt_phrase_of("%d", (int)process);
    struct sockaddr_un address = address_of(name.text);
    int listener = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0);
    if (listener < 0)
        return;
    pid_t child = bind(listener, (struct sockaddr *)&address, sizeof address) == 0 ? fork() : -1;
    if (child == 0) {
        if (fork() == 0) /* a grandchild, so that the program's own wait() never sees it */
            monitor(process, listener, warning);
        _exit(0);
    }
    close(listener);
    if (child < 0)
        return;
    waitpid(child, NULL, 0);
    setenv(VARIABLE, name.text, 1);
}

static void send_to_monitor(unsigned char message) {
    const char *name = getenv(VARIABLE);
    int sender = name ? socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0) : -1;
    if (sender < 0)
        return;
    struct sockaddr_un address = address_of(name);
    sendto(sender, &message, 1, MSG_DONTWAIT | MSG_NOSIGNAL, (struct sockaddr *)&address,
           sizeof address);
    close(sender);
}

void rt_dismiss_start_monitor(void) {
    send_to_monitor(DISMISSAL);
}

void rt_tell_monitor_of_module(const char *path) {
    const char *file = strrchr(path, '/') ? strrchr(path, '/') + 1 : path;
    for (size_t i = 0; i < RT_LENGTH(other_libraries); i++)
        if (rt_after_prefix(file, other_libraries[i].file))
            send_to_monitor((unsigned char)(i + 1));
}
