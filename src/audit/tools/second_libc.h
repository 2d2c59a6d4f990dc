/* The tools have their own copy of the C library (tools.h), but run on threads that the job's copy
 * started. This file keeps the two copies from disturbing each other: it gives ours its own
 * environment and thread-specific keys, and keeps its libraries from loading plugins. */
#ifndef RT_AUDIT_TOOLS_SECOND_LIBC_H
#define RT_AUDIT_TOOLS_SECOND_LIBC_H

/* A sanitizer's runtime cannot be loaded twice, so a build with one shares the job's libraries. */
#ifdef __SANITIZE_ADDRESS__
#define RT_TOOLS_ARE_ISOLATED 0
#else
#define RT_TOOLS_ARE_ISOLATED 1
#endif

/* Sets up our copy's character tables for the calling thread. */
void rt_prepare_thread_for_tools(void);

#endif
