/* Guards our arithmetic inside someone else's program. That program may trap exceptions, read
 * their flags, round in one direction or flush subnormals to zero.
 *
 *     rt_fp_environment saved = rt_enter_default_arithmetic();
 *     ...                          here the arithmetic is IEEE 754's default
 *     rt_leave_default_arithmetic(saved);
 *
 * Afterwards the program's modes and flags are as they were. */
#ifndef RT_ARITH_ENVIRONMENT_H
#define RT_ARITH_ENVIRONMENT_H

#ifdef __x86_64__
#include <xmmintrin.h>

/* fenv.h also saves the x87 unit, which would slow a short allreduce by a third. So this covers
 * float and double, and not long double. */
typedef unsigned rt_fp_environment;

static inline rt_fp_environment rt_enter_default_arithmetic(void) {
    enum { FLAGS = 0x3f, DEFAULT_MODES = 0x1f80 };
    rt_fp_environment saved = _mm_getcsr();
    if ((saved & ~(unsigned)FLAGS) != DEFAULT_MODES)
        _mm_setcsr(DEFAULT_MODES);
    return saved;
}

static inline void rt_leave_default_arithmetic(rt_fp_environment saved) {
    if (_mm_getcsr() != saved)
        _mm_setcsr(saved);
}

#else
#include <fenv.h>

typedef fenv_t rt_fp_environment;

static inline rt_fp_environment rt_enter_default_arithmetic(void) {
    fenv_t saved;
    fegetenv(&saved);
    fesetenv(FE_DFL_ENV);
    return saved;
}

static inline void rt_leave_default_arithmetic(rt_fp_environment saved) {
    fesetenv(&saved);
}

#endif

#endif
