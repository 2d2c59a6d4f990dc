/* Telling counts and timings from computed numbers, by their digits.
 *
 * Floating-point work leaves numbers whose digits go on to the last bit. A count, an amount of
 * memory or the difference of two readings of a clock does not:
 *
 *     0.73190482717352214   computed
 *     2.5859375             round: megabytes, which are a whole number of bytes
 *     0.003418207           a timing: a whole number of nanoseconds, and less than the run's age
 *
 * `diff` uses this, with other evidence, to recognise a job's bookkeeping. */
#ifndef RT_AUDIT_ANALYSIS_TERM_LOOKS_H
#define RT_AUDIT_ANALYSIS_TERM_LOOKS_H

#include <stdint.h>

/* Audits store these bits, so they must keep their values. A number can have both looks. */
enum rt_term_looks { RT_LOOKS_ROUND = 1, RT_LOOKS_LIKE_A_TIMING = 2 };

/* The looks of a term whose type has `precision` bits, and which was summed `seconds` after MPI had
 * started. */
uint64_t rt_looks_of_term(double term, int precision, double seconds);

#endif
