/* The choice of vector instructions. Every kernel gives the same bits. The widest that the CPU
 * runs is used, unless the environment variable ROUNDTREE_KERNEL names another that it runs. */
#ifndef ROUNDTREE_KERNEL_H
#define ROUNDTREE_KERNEL_H

#include <roundtree/status.h>

/* Selects "portable", "avx2" or "avx512" for the whole process. Fails if the CPU cannot run it. */
RT_API rt_status rt_kernel_select(const char *name);

RT_API const char *rt_kernel_name(void);

#endif
