/* The error convention of the whole library.
 *
 * A function that can fail returns rt_status. On failure it has released what it allocated, its
 * outputs are unspecified, and rt_last_error() names the cause and the place. Objects come back
 * through the last argument, belong to the caller, and are released by their rt_*_free function,
 * which accepts NULL. */
#ifndef ROUNDTREE_STATUS_H
#define ROUNDTREE_STATUS_H

#ifdef __cplusplus
#define RT_API extern "C" __attribute__((visibility("default")))
#else
#define RT_API __attribute__((visibility("default")))
#endif

/* The values are the programs' exit statuses. */
typedef enum rt_status {
    RT_OK = 0,
    RT_BAD_INPUT = 2, /* the caller can mend it: an argument, a file, a number past a limit */
    RT_FAILURE = 3    /* anything else: memory, a disk, MPI */
} rt_status;

/* The message of this thread's latest failure, valid until its next one. */
RT_API const char *rt_last_error(void);

/* The library's version, as "MAJOR.MINOR.PATCH". */
RT_API const char *rt_version(void);

#endif
