/* Raising and passing on errors, so that a function reads as its normal path. */
#ifndef RT_BASE_CHECK_H
#define RT_BASE_CHECK_H

#include <roundtree/status.h>

#define RT_PRINTF(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))
#define RT_LENGTH(array) (sizeof(array) / sizeof((array)[0]))
/* The end of a list that may be empty: even adding 0 to NULL is undefined. */
#define RT_END(items, count) ((count) ? (items) + (count) : (items))
#define RT_MIN(a, b) ((a) < (b) ? (a) : (b))
#define RT_MAX(a, b) ((a) > (b) ? (a) : (b))
#define RT_COMPARE(a, b) (((a) > (b)) - ((a) < (b))) /* for qsort */
#define RT_CEIL_DIV(a, b) (((a) + (b)-1) / (b))

enum { RT_MESSAGE_SIZE = 1024 };

/* The arguments may include rt_last_error(). */
RT_PRINTF(1) void rt_set_error(const char *format, ...);

#define RT_FAIL(status, ...) (rt_set_error(__VA_ARGS__), (status))

#define RT_REQUIRE(condition, ...)                                                                 \
    do {                                                                                           \
        if (!(condition))                                                                          \
            return RT_FAIL(RT_BAD_INPUT, __VA_ARGS__);                                             \
    } while (0)

/* What a reduction did fits no tree. That is a finding and no mistake, so it never leaves the
 * library: callers note it, or turn it into RT_BAD_INPUT if it was read from a file. */
#define RT_NO_TREE ((rt_status)1)

#define RT_REQUIRE_FIT(condition, ...)                                                             \
    do {                                                                                           \
        if (!(condition))                                                                          \
            return RT_FAIL(RT_NO_TREE, __VA_ARGS__);                                               \
    } while (0)

#define RT_TRY(call)                                                                               \
    do {                                                                                           \
        rt_status tried_ = (call);                                                                 \
        if (tried_ != RT_OK)                                                                       \
            return tried_;                                                                         \
    } while (0)

/* RT_TRY, with the name of a file or flag put before the message. */
#define RT_TRY_AT(place, call)                                                                     \
    do {                                                                                           \
        rt_status tried_ = (call);                                                                 \
        if (tried_ != RT_OK)                                                                       \
            return RT_FAIL(tried_, "%s: %s", place, rt_last_error());                              \
    } while (0)

#endif
