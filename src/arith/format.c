#include "arith/format.h"

#include "base/check.h"

/* Each format's rt_format_info. rt_format is public and so is written out by hand, but the `switch`
 * below does not compile if this list lacks one of its values. */
#define EACH_FORMAT(X)                                                                             \
    X(RT_F64, "f64", 8, DBL_MANT_DIG, DBL_MAX_EXP - 1, DBL_MAX)                                    \
    X(RT_F32, "f32", 4, FLT_MANT_DIG, FLT_MAX_EXP - 1, FLT_MAX)                                    \
    X(RT_F16, "f16", 2, 11, 15, 0x1.ffcp15)                                                        \
    X(RT_BF16, "bf16", 2, 8, 127, 0x1.fep127)

#define ROW(format, ...) [format] = {__VA_ARGS__},
const rt_format_info rt_formats[RT_FORMAT_COUNT] = {EACH_FORMAT(ROW)};

#define RETURN_NAME(format, name, ...)                                                             \
    case format: return name;
const char *rt_format_name(rt_format format) {
    switch (format) { EACH_FORMAT(RETURN_NAME) }
    return "";
}

double rt_unit_roundoff(rt_format format) {
    return rt_power_of_two(-rt_formats[format].precision);
}

double rt_ulp(rt_format format, double x) {
    const rt_format_info *info = &rt_formats[format];
    double binade = rt_from_bits(rt_bits(x) & RT_EXPONENT_MASK);
    binade = RT_MAX(binade, rt_power_of_two(1 - info->max_exponent));
    binade = RT_MIN(binade, rt_power_of_two(info->max_exponent));
    return binade * rt_power_of_two(1 - info->precision);
}

double rt_round(rt_format format, double x) {
    if (format == RT_F64)
        return x;
    double ulp = rt_ulp(format, x);
    double rounded = nearbyint(x / ulp) * ulp;
    return fabs(rounded) > rt_formats[format].largest ? copysign(INFINITY, x) : rounded;
}

double rt_error_in_ulps(rt_format format, double exact, double error) {
    /* When the exact sum is zero its ulp is the least subnormal, and the quotient can overflow. */
    double ulps = fabs(error) / rt_ulp(format, exact);
    return ulps > DBL_MAX ? DBL_MAX : ulps;
}

/* Scaling by 2^(emax - 1023) lines a 16-bit format's fields up with a double's, subnormals too. */
static double alignment_scale(const rt_format_info *info) {
    return rt_power_of_two(info->max_exponent - RT_EXPONENT_BIAS);
}

static unsigned infinity_code(const rt_format_info *info) {
    return (2U * (unsigned)info->max_exponent + 1) << (info->precision - 1);
}

static uint16_t encode_16(rt_format format, double x) {
    const rt_format_info *info = &rt_formats[format];
    double magnitude = fabs(rt_round(format, x));
    uint64_t code = infinity_code(info);
    if (isnan(magnitude))
        code |= 1U << (info->precision - 2);
    else if (isfinite(magnitude))
        code = rt_bits(magnitude * alignment_scale(info)) >> (DBL_MANT_DIG - info->precision);
    return (uint16_t)(code | (signbit(x) ? 0x8000U : 0));
}

static double decode_16(rt_format format, uint16_t stored) {
    const rt_format_info *info = &rt_formats[format];
    uint64_t code = stored & 0x7fffU;
    double magnitude = code == infinity_code(info) ? INFINITY : NAN;
    if (code < infinity_code(info))
        magnitude = rt_from_bits(code << (DBL_MANT_DIG - info->precision)) / alignment_scale(info);
    return stored & 0x8000U ? -magnitude : magnitude;
}

void rt_pack(rt_format format, const double *values, size_t count, void *packed) {
    if (format == RT_F64)
        memcpy(packed, values, count * sizeof *values);
    else if (format == RT_F32)
        for (size_t i = 0; i < count; i++)
            ((float *)packed)[i] = (float)values[i];
    else
        for (size_t i = 0; i < count; i++)
            ((uint16_t *)packed)[i] = encode_16(format, values[i]);
}

void rt_unpack(rt_format format, const void *packed, size_t count, double *values) {
    if (format == RT_F64)
        memcpy(values, packed, count * sizeof *values);
    else if (format == RT_F32)
        for (size_t i = 0; i < count; i++)
            values[i] = ((const float *)packed)[i];
    else
        for (size_t i = 0; i < count; i++)
            values[i] = decode_16(format, ((const uint16_t *)packed)[i]);
}
