#include "arith/number.h"

#define INFO(id, name, class, bytes, precision, max_exponent)                                      \
    {name, class, bytes, precision, max_exponent},
const rt_number_info rt_number_types[RT_NUMBER_TYPES] = {RT_EACH_NUMBER_TYPE(INFO)};

enum { WIDE_EXPONENT_MASK = 0x7fff, QUAD_HIGH_FRACTION_BITS = 48 };
enum { LOW = __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__, HIGH = !LOW };

/* Converting a subnormal or a signalling NaN would raise a flag that the program may trap. */
static double widened(uint32_t bits) {
    enum { FRACTION_BITS = 23, WIDER_BY = 52 - FRACTION_BITS };
    uint64_t sign = (uint64_t)(bits >> 31) << 63;
    uint64_t exponent = bits >> FRACTION_BITS & 0xff;
    uint64_t fraction = bits & ((1U << FRACTION_BITS) - 1);
    if (exponent == 0)
        return rt_from_bits(sign | rt_bits((double)(int)fraction * 0x1p-149));
    exponent = exponent == 0xff ? 0x7ff : exponent + 1023 - 127;
    return rt_from_bits(sign | exponent << 52 | fraction << WIDER_BY);
}

static uint64_t extended(const rt_number_info *info, const char *number) {
    uint64_t word = 0;
    unsigned unused_bits = 64 - 8 * (unsigned)info->bytes;
    memcpy((char *)&word + (LOW ? 0 : sizeof word - info->bytes), number, info->bytes);
    return info->class == RT_SIGNED ? (uint64_t)((int64_t)word >> unused_bits)
                                    : word >> unused_bits;
}

void rt_number_load(rt_number_type type, const void *array, size_t first, size_t count,
                    uint64_t *words) {
    const rt_number_info *info = &rt_number_types[type];
    const char *number = (const char *)array + first * info->bytes;
    for (size_t i = 0; i < count; i++, number += info->bytes) {
        if (rt_number_words(type) == 1) {
            words[i] = extended(info, number);
            words[i] = type == RT_NUMBER_F32 ? rt_bits(widened((uint32_t)words[i])) : words[i];
            continue;
        }
        uint64_t halves[2];
        memcpy(halves, number, sizeof halves);
        words[2 * i] = halves[LOW];
        words[2 * i + 1] = type == RT_NUMBER_F80 ? (uint16_t)halves[HIGH] : halves[HIGH];
    }
}

/* The sign's bit and the exponent's 15. */
static unsigned wide_head(rt_number_type type, const uint64_t *words) {
    return (unsigned)(type == RT_NUMBER_F80 ? words[1] : words[1] >> QUAD_HIGH_FRACTION_BITS) &
           0xffff;
}

static uint64_t quad_high_fraction(const uint64_t *words) {
    return words[1] & ((UINT64_C(1) << QUAD_HIGH_FRACTION_BITS) - 1);
}

rt_finiteness rt_number_finiteness(rt_number_type type, const uint64_t *words) {
    if (rt_number_types[type].class != RT_FLOATING)
        return RT_FINITE;
    if (rt_number_words(type) == 1) {
        if ((*words & RT_EXPONENT_MASK) != RT_EXPONENT_MASK)
            return RT_FINITE;
        return *words & RT_FRACTION_MASK ? RT_NAN : RT_INFINITY;
    }
    if ((wide_head(type, words) & WIDE_EXPONENT_MASK) != WIDE_EXPONENT_MASK)
        return RT_FINITE;
    /* The x87 format stores its leading bit. */
    uint64_t fraction =
        type == RT_NUMBER_F80 ? words[0] << 1 : words[0] | quad_high_fraction(words);
    return fraction ? RT_NAN : RT_INFINITY;
}

/* It works as rt_doubles_are_finite does. */
static bool floats_are_finite(const void *array, size_t count) {
    enum { EXPONENT_MASK = 0x7f800000, EXPONENT_ONE = 0x800000 };
    uint32_t carries = 0;
    for (size_t i = 0; i < count; i++) {
        uint32_t bits;
        memcpy(&bits, (const char *)array + i * sizeof bits, sizeof bits);
        carries |= (bits & EXPONENT_MASK) + EXPONENT_ONE;
    }
    return carries >> 31 == 0;
}

bool rt_all_finite(rt_number_type type, const void *array, size_t count) {
    if (type == RT_NUMBER_F64)
        return rt_doubles_are_finite(array, count);
    if (type == RT_NUMBER_F32)
        return floats_are_finite(array, count);
    for (size_t i = 0; rt_number_words(type) == 2 && i < count; i++) {
        uint64_t words[2];
        rt_number_load(type, array, i, 1, words);
        if (rt_number_finiteness(type, words) != RT_FINITE)
            return false;
    }
    return true;
}

rt_number_parts rt_number_split(rt_number_type type, const uint64_t *words) {
    const rt_number_info *info = &rt_number_types[type];
    bool negative = info->class != RT_UNSIGNED && *words >> 63;
    if (info->class != RT_FLOATING)
        return (rt_number_parts){negative, {negative ? -*words : *words, 0}, 0};
    rt_number_parts parts;
    int field;
    if (rt_number_words(type) == 1) {
        info = &rt_number_types[RT_NUMBER_F64];
        field = (int)((*words & RT_EXPONENT_MASK) >> RT_FRACTION_BITS);
        parts = (rt_number_parts){
            negative,
            {(*words & RT_FRACTION_MASK) | (uint64_t)(field > 0) << RT_FRACTION_BITS, 0},
            0};
    } else {
        field = (int)(wide_head(type, words) & WIDE_EXPONENT_MASK);
        uint64_t high = quad_high_fraction(words) | (uint64_t)(field > 0)
                                                        << QUAD_HIGH_FRACTION_BITS;
        parts = (rt_number_parts){
            wide_head(type, words) >> 15, {words[0], type == RT_NUMBER_F80 ? 0 : high}, 0};
    }
    /* Subnormals share the scale of exponent field 1. */
    parts.exponent = (field > 0 ? field : 1) - info->max_exponent - (info->precision - 1);
    return parts;
}

long double rt_number_value(rt_number_type type, const uint64_t *words) {
    if (rt_number_has_format(type))
        return rt_from_bits(*words);
    rt_finiteness finiteness = rt_number_finiteness(type, words);
    rt_number_parts parts = rt_number_split(type, words);
    long double magnitude = finiteness == RT_NAN ? NAN : INFINITY;
    if (finiteness == RT_FINITE)
        magnitude = ldexpl(parts.significand[1] * 0x1p64L + parts.significand[0], parts.exponent);
    return parts.negative ? -magnitude : magnitude;
}
