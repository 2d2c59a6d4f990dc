/* Walks over the terms that an rt_terms describes, and hands them on in blocks of plain doubles.
 *
 * Every form of sum is made here, so that the code that adds needs to know none of them:
 *
 *     floats, strides      the numbers are copied into doubles
 *     a mask               hidden numbers become +0
 *     complex numbers      each part, or each product of two parts, is a block of its own
 *     kept axes, bins      the block says which result each of its terms belongs to
 *
 * The order of the terms is whatever is fastest. That is safe, as all who take them add exactly. */
#ifndef RT_ARITH_TERM_WALK_H
#define RT_ARITH_TERM_WALK_H

#include <roundtree/terms.h>

/* The most terms in a block. Its copies stay in the L1 cache. */
enum { RT_WALKED_AT_ONCE = 1024 };

typedef struct rt_term_block {
    const double *x, *y; /* the terms are x[i]·y[i], or with a NULL y, x[i] */
    size_t count;
    size_t part; /* of the results: 0 for the real part, and 1 for the imaginary one */
    /* Term i belongs to results[i]. If that is NULL, it belongs to first_result + i·result_step. */
    const uint32_t *results;
    size_t first_result, result_step;
} rt_term_block;

static inline size_t rt_result_of_term(const rt_term_block *block, size_t term) {
    return block->results ? block->results[term] : block->first_result + term * block->result_step;
}

static inline bool rt_has_one_result(const rt_term_block *block) {
    return !block->results && block->result_step == 0;
}

/* What the terms add up to. */
typedef struct rt_term_sums {
    size_t results;
    size_t parts;    /* of each: 2 if they are complex, else 1 */
    bool of_squares; /* the terms are taken to be |x|², as for a norm */
} rt_term_sums;

/* Fails if the description is too faulty to say even how many results it has. */
rt_status rt_count_term_sums(const rt_terms *terms, bool of_squares, rt_term_sums *sums);

typedef void rt_term_visitor(void *context, const rt_term_block *block);

/* Fails on any other fault in the description, and on meeting a bin that is out of range. */
rt_status rt_walk_terms(const rt_terms *terms, rt_term_sums sums, rt_term_visitor *visit,
                        void *context);

#endif
