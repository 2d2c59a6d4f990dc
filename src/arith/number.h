/* The types of number that an audit can read. They are handled as bits, so that reading raises
 * no floating-point flag, and so that the compiler need not have the type. */
#ifndef RT_ARITH_NUMBER_H
#define RT_ARITH_NUMBER_H

#include "arith/format.h"
#include "base/named_enum.h"

typedef enum rt_number_class { RT_FLOATING, RT_SIGNED, RT_UNSIGNED } rt_number_class;

/* Name, class, bytes, bits of precision and largest exponent. Spools store these by their order,
 * and the first two are rt_format's. */
#define RT_EACH_NUMBER_TYPE(EACH)                                                                  \
    EACH(RT_NUMBER_F64, "f64", RT_FLOATING, 8, 53, 1023)                                           \
    EACH(RT_NUMBER_F32, "f32", RT_FLOATING, 4, 24, 127)                                            \
    EACH(RT_NUMBER_F80, "f80", RT_FLOATING, 16, 64, 16383)                                         \
    EACH(RT_NUMBER_F128, "f128", RT_FLOATING, 16, 113, 16383)                                      \
    EACH(RT_NUMBER_I8, "int8", RT_SIGNED, 1, 7, 0)                                                 \
    EACH(RT_NUMBER_I16, "int16", RT_SIGNED, 2, 15, 0)                                              \
    EACH(RT_NUMBER_I32, "int32", RT_SIGNED, 4, 31, 0)                                              \
    EACH(RT_NUMBER_I64, "int64", RT_SIGNED, 8, 63, 0)                                              \
    EACH(RT_NUMBER_U8, "uint8", RT_UNSIGNED, 1, 8, 0)                                              \
    EACH(RT_NUMBER_U16, "uint16", RT_UNSIGNED, 2, 16, 0)                                           \
    EACH(RT_NUMBER_U32, "uint32", RT_UNSIGNED, 4, 32, 0)                                           \
    EACH(RT_NUMBER_U64, "uint64", RT_UNSIGNED, 8, 64, 0)

typedef enum rt_number_type { RT_EACH_NUMBER_TYPE(RT_ENUM_VALUE) } rt_number_type;
#define RT_NUMBER_TYPES (0 RT_EACH_NUMBER_TYPE(RT_ENUM_ONE_MORE))

typedef struct rt_number_info {
    const char *name;
    rt_number_class class;
    size_t bytes;
    int precision, max_exponent;
} rt_number_info;

extern const rt_number_info rt_number_types[RT_NUMBER_TYPES];

/* Whether the type is also an rt_format, with the same value. Only those can be replayed, or
 * summed by our exact allreduce. */
static inline bool rt_number_has_format(rt_number_type type) {
    return type <= RT_NUMBER_F32;
}

/* The functions below hold a number in 64-bit words, and this says in how many. A float is held
 * as the double of its value, and an integer is extended to 64 bits. f80 and f128 take two
 * words, the low one first. */
static inline size_t rt_number_words(rt_number_type type) {
    return type == RT_NUMBER_F80 || type == RT_NUMBER_F128 ? 2 : 1;
}

/* Reads `count` numbers, from index `first` on, into words. The array may have any alignment. */
void rt_number_load(rt_number_type type, const void *array, size_t first, size_t count,
                    uint64_t *words);

typedef enum rt_finiteness { RT_INFINITY, RT_NAN, RT_FINITE } rt_finiteness;

rt_finiteness rt_number_finiteness(rt_number_type type, const uint64_t *words);

/* Whether all `count` numbers of a floating-point array are finite. */
bool rt_all_finite(rt_number_type type, const void *array, size_t count);

/* Only NaN and infinity have an exponent field of all ones. Adding 1 to that carries into the
 * sign's place, so the loop needs no branch. */
static inline bool rt_doubles_are_finite(const void *array, size_t count) {
    uint64_t carries = 0;
    for (size_t i = 0; i < count; i++) {
        uint64_t bits;
        memcpy(&bits, (const char *)array + i * sizeof bits, sizeof bits);
        carries |= (bits & RT_EXPONENT_MASK) + (UINT64_C(1) << RT_FRACTION_BITS);
    }
    return carries >> 63 == 0;
}

/* A finite number is ±significand·2^exponent. */
typedef struct rt_number_parts {
    bool negative;
    uint64_t significand[2]; /* the low word first */
    int exponent;
} rt_number_parts;

rt_number_parts rt_number_split(rt_number_type type, const uint64_t *words);

/* The value, to a long double's precision. Unlike the others, this does floating-point
 * arithmetic, and may raise flags. */
long double rt_number_value(rt_number_type type, const uint64_t *words);

#endif
