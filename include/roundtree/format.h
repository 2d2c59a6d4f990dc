/* The floating-point formats. A value of any format is held in a double, which loses nothing. */
#ifndef ROUNDTREE_FORMAT_H
#define ROUNDTREE_FORMAT_H

#include <roundtree/status.h>

typedef enum rt_format { RT_F64, RT_F32, RT_F16, RT_BF16 } rt_format;

/* "f64", "f32", "f16" or "bf16". */
RT_API const char *rt_format_name(rt_format format);

/* u = 2^-p for a significand of p bits: half the machine epsilon. */
RT_API double rt_unit_roundoff(rt_format format);

/* Rounds to nearest, ties to even, with gradual underflow and overflow to infinity. */
RT_API double rt_round(rt_format format, double x);

/* The spacing of the format's numbers at |x|. */
RT_API double rt_ulp(rt_format format, double x);

#endif
