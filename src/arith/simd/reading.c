/* The SIMD routines that read a user's arrays into blocks of doubles, for arith/term_walk.c.
 *
 * Each has one loop, which is copied for the usual element types and steps. With those as
 * constants, the compiler can vectorise it. */
#include "arith/simd/vector.h"

SPECIALISED void read_each(const char *restrict first, ptrdiff_t step, rt_element element,
                           size_t count, uint64_t sign, double *restrict values) {
    for (size_t i = 0; i < count; i++) {
        const void *at = first + (ptrdiff_t)i * step;
        double value = element == RT_DOUBLE ? *(const double *)at : *(const float *)at;
        values[i] = rt_from_bits(rt_bits(value) ^ sign);
    }
}

/* A step of two numbers is that of one part of complex numbers. */
void RT_SIMD(read_reals)(rt_strided from, size_t count, bool negated, double *values) {
    uint64_t sign = negated ? RT_SIGN_MASK : 0;
    if (from.element == RT_DOUBLE && from.step == 2 * sizeof(double))
        read_each(from.first, 2 * sizeof(double), RT_DOUBLE, count, sign, values);
    else if (from.element == RT_DOUBLE)
        read_each(from.first, from.step, RT_DOUBLE, count, sign, values);
    else if (from.step == sizeof(float))
        read_each(from.first, sizeof(float), RT_FLOAT, count, sign, values);
    else if (from.step == 2 * sizeof(float))
        read_each(from.first, 2 * sizeof(float), RT_FLOAT, count, sign, values);
    else
        read_each(from.first, from.step, RT_FLOAT, count, sign, values);
}

SPECIALISED void hide_each(const double *values, rt_strided mask, size_t count, double *shown) {
    for (size_t i = 0; i < count; i++)
        shown[i] = rt_from_bits(rt_bits(values[i]) & -(uint64_t)(rt_integer_at(mask, i) != 0));
}

void RT_SIMD(hide)(const double *values, rt_strided mask, size_t count, double *shown) {
    if (mask.element == RT_BOOL && mask.step == 1)
        hide_each(values, (rt_strided){mask.first, 1, RT_BOOL}, count, shown);
    else if (mask.element == RT_INT32 && mask.step == sizeof(int32_t))
        hide_each(values, (rt_strided){mask.first, sizeof(int32_t), RT_INT32}, count, shown);
    else
        hide_each(values, mask, count, shown);
}
