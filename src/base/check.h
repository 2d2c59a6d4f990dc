/* Raising and passing on errors, so that a function reads as its normal path:
 *
 *     RT_REQUIRE(rows > 0, "holds no numbers");     fails with this message unless rows > 0
 *     RT_TRY(read_row(r));                          fails if read_row does, with its message
 *     RT_TRY_AT(path, parse(text));                 likewise, with "PATH: " before the message
 *
 * Each of these returns from the function that it stands in. RT_OWNED, in memory.h, frees what that
 * function holds. A few small macros that every file needs are here too. */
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

/* Sets the message that rt_last_error() gives this thread. The arguments may include the old
 * one. */
RT_PRINTF(1) void rt_set_error(const char *format, ...);

/* Sets the message, and has the value `status`: write `return RT_FAIL(...)`. */
#define RT_FAIL(status, ...) (rt_set_error(__VA_ARGS__), (status))

#define RT_REQUIRE(condition, ...)                                                                 \
    do {                                                                                           \
        if (!(condition))                                                                          \
            return RT_FAIL(RT_BAD_INPUT, __VA_ARGS__);                                             \
    } while (0)

/* An internal status: what a reduction did fits no tree. That is a finding and no mistake, so no
 * public function returns it. Callers note it, or turn it into RT_BAD_INPUT if the evidence came
 * from a file. */
#define RT_NO_TREE ((rt_status)1)

/* Like RT_REQUIRE, but it fails with RT_NO_TREE. */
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

/* `place`, such as the name of a file or flag, is evaluated only after the call has failed. */
#define RT_TRY_AT(place, call)                                                                     \
    do {                                                                                           \
        rt_status tried_ = (call);                                                                 \
        if (tried_ != RT_OK)                                                                       \
            return RT_FAIL(tried_, "%s: %s", place, rt_last_error());                              \
    } while (0)

#endif
