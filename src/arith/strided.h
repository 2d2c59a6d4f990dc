/* Elements that lie at equal distances in memory. */
#ifndef RT_ARITH_STRIDED_H
#define RT_ARITH_STRIDED_H

#include <roundtree/terms.h>

typedef struct rt_strided {
    const char *first;
    ptrdiff_t step; /* in bytes */
    rt_element element;
} rt_strided;

/* The elements must be integers or RT_BOOL. */
static inline int64_t rt_integer_at(rt_strided integers, size_t index) {
    const void *at = integers.first + (ptrdiff_t)index * integers.step;
    if (integers.element == RT_BOOL)
        return *(const uint8_t *)at;
    return integers.element == RT_INT32 ? *(const int32_t *)at : *(const int64_t *)at;
}

#endif
