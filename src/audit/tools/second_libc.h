/* Living with a second copy of the C library, on threads that the job's copy started. */
#ifndef RT_AUDIT_TOOLS_SECOND_LIBC_H
#define RT_AUDIT_TOOLS_SECOND_LIBC_H

/* A sanitizer's runtime cannot be loaded twice, so a build with one shares the job's libraries. */
#ifdef __SANITIZE_ADDRESS__
#define RT_TOOLS_ARE_ISOLATED 0
#else
#define RT_TOOLS_ARE_ISOLATED 1
#endif

void rt_prepare_thread_for_tools(void);

#endif
