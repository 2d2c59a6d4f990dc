#include "audit/runtime/recording/host_memory.h"

#include "base/valgrind.h"

#include <errno.h>
#include <stdint.h>
#include <sys/syscall.h>
#include <sys/uio.h>
#include <unistd.h>

/* Linux reads a signal mask before it rejects an invalid `how`, which makes this a harmless
 * question, and one that no container forbids. */
static bool faults_as_signal_mask(const void *buffer) {
    uintptr_t aligned = (uintptr_t)buffer & ~(uintptr_t)7;
    return syscall(SYS_rt_sigprocmask, ~0, aligned, NULL, sizeof(uint64_t)) != 0 && errno == EFAULT;
}

/* valgrind would complain of that invalid call, and of a receive buffer that holds nothing yet. It
 * does not look at what this call reads, which it takes for another process's memory. */
static bool faults_as_remote_memory(const void *buffer) {
    char byte;
    const struct iovec to = {&byte, 1};
    const struct iovec from = {(void *)buffer, 1};
    return process_vm_readv(getpid(), &to, 1, &from, 1, 0) < 0 && errno == EFAULT;
}

__attribute__((noinline)) bool rt_host_can_read(const void *buffer) {
    int saved = errno;
    bool faulted =
        rt_is_under_valgrind() ? faults_as_remote_memory(buffer) : faults_as_signal_mask(buffer);
    errno = saved;
    return buffer && !faulted;
}
