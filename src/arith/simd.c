#include <roundtree/kernel.h>

#include "arith/simd.h"
#include "base/text.h"

#include <stdatomic.h>
#include <stdlib.h>

extern const rt_simd_routines rt_table_portable, rt_table_avx2, rt_table_avx512;

enum { INSTRUCTION_SETS = 3 };

static _Atomic(const rt_simd_routines *) active;

/* The tables that this CPU can run, the widest last. Returns how many. */
static size_t list_runnable(const rt_simd_routines *runnable[INSTRUCTION_SETS]) {
    size_t count = 0;
    runnable[count++] = &rt_table_portable;
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        runnable[count++] = &rt_table_avx2;
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq"))
        runnable[count++] = &rt_table_avx512;
#endif
    return count;
}

rt_status rt_kernel_select(const char *name) {
    const rt_simd_routines *runnable[INSTRUCTION_SETS];
    const char *names[INSTRUCTION_SETS];
    size_t count = list_runnable(runnable);
    for (size_t i = 0; i < count; i++)
        names[i] = runnable[i]->name;
    int index;
    RT_TRY(rt_choose("or unsupported kernel", name, names, count, &index));
    active = runnable[index];
    return RT_OK;
}

const rt_simd_routines *rt_active_simd(void) {
    if (!active) {
        const char *forced = getenv("ROUNDTREE_KERNEL");
        const rt_simd_routines *runnable[INSTRUCTION_SETS];
        if (!forced || rt_kernel_select(forced) != RT_OK)
            active = runnable[list_runnable(runnable) - 1];
    }
    return active;
}

const char *rt_kernel_name(void) {
    return rt_active_simd()->name;
}
