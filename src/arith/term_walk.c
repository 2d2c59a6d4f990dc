#include "arith/term_walk.h"

#include "arith/simd.h"
#include "arith/term_layout.h"
#include "base/memory.h"

#include <inttypes.h>

typedef struct walk {
    const rt_terms *terms;
    rt_term_sums sums;
    rt_term_visitor *visit;
    void *context;
    const rt_term_axis *axis; /* along which the blocks run */
    ptrdiff_t at[RT_CURSORS]; /* where the current block starts */
    size_t count;             /* of its terms */
    _Alignas(64) double x[RT_WALKED_AT_ONCE];
    _Alignas(64) double y[RT_WALKED_AT_ONCE];
    uint32_t results[RT_WALKED_AT_ONCE];
} walk;

rt_status rt_count_term_sums(const rt_terms *terms, bool of_squares, rt_term_sums *sums) {
    RT_REQUIRE(terms->axes >= 0 && terms->axes <= RT_MAX_AXES, "terms have 0 to %d axes, not %d",
               RT_MAX_AXES, terms->axes);
    RT_REQUIRE(terms->kept_axes >> terms->axes == 0, "an axis is kept beyond the %d that there are",
               terms->axes);
    RT_REQUIRE(!of_squares || terms->y.element == RT_NO_ARRAY, "a norm is of x alone, without y");
    double results = terms->bins.element == RT_NO_ARRAY ? 1 : (double)terms->bin_count;
    for (int axis = 0; axis < terms->axes; axis++)
        if (terms->kept_axes & RT_AXIS(axis))
            results *= (double)terms->shape[axis];
    RT_REQUIRE(results <= RT_MAX_RESULTS, "%.0f results are more than the limit of %d", results,
               RT_MAX_RESULTS);
    bool is_complex = rt_is_complex(terms->x.element) || rt_is_complex(terms->y.element);
    *sums = (rt_term_sums){(size_t)results, is_complex && !of_squares ? 2 : 1, of_squares};
    return RT_OK;
}

static rt_strided run_of(const walk *w, const rt_array *array, size_t cursor) {
    return (rt_strided){(const char *)array->data + w->at[cursor], w->axis->steps[cursor],
                        array->element};
}

/* One part of the block's x or y, as doubles. It is copied only if it has to be. */
static const double *read_part(walk *w, size_t cursor, size_t part, bool negated) {
    const rt_simd_routines *simd = rt_active_simd();
    rt_strided numbers = run_of(w, cursor == RT_AT_X ? &w->terms->x : &w->terms->y, cursor);
    double *copy = cursor == RT_AT_X ? w->x : w->y;
    const double *values = copy;
    if (rt_is_complex(numbers.element))
        numbers.element = numbers.element == RT_COMPLEX_DOUBLE ? RT_DOUBLE : RT_FLOAT;
    numbers.first += part * rt_element_bytes(numbers.element);
    if (numbers.element == RT_DOUBLE && numbers.step == sizeof(double) && !negated)
        values = (const void *)numbers.first;
    else
        simd->read_reals(numbers, w->count, negated, copy);
    if (w->terms->mask.element == RT_NO_ARRAY)
        return values;
    simd->hide(values, run_of(w, &w->terms->mask, RT_AT_MASK), w->count, copy);
    return copy;
}

/* A hidden term is a zero, so it may go into any bin. */
static rt_status read_bins(walk *w) {
    const rt_terms *terms = w->terms;
    rt_strided bins = run_of(w, &terms->bins, RT_AT_BINS);
    for (size_t i = 0; i < w->count; i++) {
        int64_t given = rt_integer_at(bins, i);
        uint64_t bin = (uint64_t)given - (uint64_t)terms->first_bin;
        if (bin >= terms->bin_count) {
            RT_REQUIRE(terms->mask.element != RT_NO_ARRAY &&
                           rt_integer_at(run_of(w, &terms->mask, RT_AT_MASK), i) == 0,
                       "a term has the bin %" PRId64 ", but the %zu bins start at %d", given,
                       terms->bin_count, terms->first_bin);
            bin = 0;
        }
        w->results[i] = (uint32_t)(bin + (uint64_t)w->at[RT_AT_RESULT] +
                                   i * (uint64_t)w->axis->steps[RT_AT_RESULT]);
    }
    return RT_OK;
}

static size_t parts_of(const rt_array *array) {
    return rt_is_complex(array->element) ? 2 : 1;
}

/* With x = a + bi and y = c + di, the product is (ac − bd) + (ad + bc)i. To conjugate x is to
 * negate b. */
static void visit_parts(walk *w, rt_term_block block) {
    const rt_terms *terms = w->terms;
    for (size_t of_x = 0; of_x < parts_of(&terms->x); of_x++)
        for (size_t of_y = 0; of_y < parts_of(&terms->y); of_y++) {
            bool negated = of_x == 1 && terms->conjugate != (of_y == 1);
            block.x = read_part(w, RT_AT_X, of_x, negated);
            block.y = w->sums.of_squares ? block.x : NULL;
            if (terms->y.element != RT_NO_ARRAY)
                block.y = read_part(w, RT_AT_Y, of_y, false);
            block.part = w->sums.of_squares ? 0 : of_x ^ of_y;
            w->visit(w->context, &block);
        }
}

static void move(ptrdiff_t *at, const rt_term_axis *axis, ptrdiff_t steps) {
    for (size_t cursor = 0; cursor < RT_CURSORS; cursor++)
        at[cursor] += steps * axis->steps[cursor];
}

/* Visits the terms along the first axis, and leaves the cursors where they were. */
static rt_status walk_line(walk *w) {
    bool has_bins = w->terms->bins.element != RT_NO_ARRAY;
    for (size_t left = w->axis->extent; left > 0; left -= w->count) {
        w->count = RT_MIN(left, RT_WALKED_AT_ONCE);
        if (has_bins)
            RT_TRY(read_bins(w));
        if (w->sums.results > 0)
            visit_parts(w, (rt_term_block){.count = w->count,
                                           .results = has_bins ? w->results : NULL,
                                           .first_result = (size_t)w->at[RT_AT_RESULT],
                                           .result_step = (size_t)w->axis->steps[RT_AT_RESULT]});
        move(w->at, w->axis, (ptrdiff_t)w->count);
    }
    move(w->at, w->axis, -(ptrdiff_t)w->axis->extent);
    return RT_OK;
}

/* Counts through the other axes like an odometer. Returns false after the last line. */
static bool next_line(const rt_term_layout *layout, size_t *places, ptrdiff_t *at) {
    for (size_t i = 1; i < layout->axis_count; i++) {
        move(at, &layout->axes[i], 1);
        if (++places[i] < layout->axes[i].extent)
            return true;
        move(at, &layout->axes[i], -(ptrdiff_t)places[i]);
        places[i] = 0;
    }
    return false;
}

rt_status rt_walk_terms(const rt_terms *terms, rt_term_sums sums, rt_term_visitor *visit,
                        void *context) {
    rt_term_layout layout;
    size_t places[RT_MAX_AXES] = {0};
    RT_TRY(rt_lay_out_terms(terms, &layout));
    /* The copies would take a third of a small stack. They are not cleared, which takes longer than
     * a short sum. */
    RT_OWNED walk *w = NULL;
    RT_TRY(RT_NEW_ALIGNED(w, 1));
    w->terms = terms;
    w->sums = sums;
    w->visit = visit;
    w->context = context;
    w->axis = &layout.axes[0];
    memset(w->at, 0, sizeof w->at);
    do
        RT_TRY(walk_line(w));
    while (next_line(&layout, places, w->at));
    return RT_OK;
}
