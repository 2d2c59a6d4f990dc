/* The choice of vector instructions. "Kernel" here means one instruction set's SIMD routines,
 * and not the ancestor kernel of theory.h. Every choice gives the same bits. The widest that the
 * CPU runs is used, unless the environment variable ROUNDTREE_KERNEL names another that it runs. */
#ifndef ROUNDTREE_KERNEL_H
#define ROUNDTREE_KERNEL_H

#include <roundtree/status.h>

/* Selects "portable", "avx2" or "avx512" for the whole process. Fails if the CPU cannot run it. */
RT_API rt_status rt_kernel_select(const char *name);

/* The name of the choice that is in use. */
RT_API const char *rt_kernel_name(void);

#endif
