/* Telling a GPU's memory from the host's. A library that knows of GPUs accepts both, but reading
 * the first would end the job, so we let Linux try the read for us. */
#ifndef RT_AUDIT_RUNTIME_RECORDING_HOST_MEMORY_H
#define RT_AUDIT_RUNTIME_RECORDING_HOST_MEMORY_H

#include <stdbool.h>

/* Whether the buffer's first byte can be read. This costs a system call, and leaves errno alone. */
bool rt_host_can_read(const void *buffer);

#endif
