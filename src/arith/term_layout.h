/* Checks an rt_terms, and arranges its axes for a fast walk (term_walk.h). */
#ifndef RT_ARITH_TERM_LAYOUT_H
#define RT_ARITH_TERM_LAYOUT_H

#include <roundtree/terms.h>

/* What moves along with the walk: the four arrays, and the index of the result. */
enum { RT_AT_X, RT_AT_Y, RT_AT_MASK, RT_AT_BINS, RT_AT_RESULT, RT_CURSORS };

typedef struct rt_term_axis {
    size_t extent;
    ptrdiff_t steps[RT_CURSORS]; /* in bytes for the arrays, and in results for the last */
} rt_term_axis;

/* The first axis is the one along which blocks run. There is always one; if its extent is 0, there
 * are no terms. */
typedef struct rt_term_layout {
    size_t axis_count;
    rt_term_axis axes[RT_MAX_AXES];
} rt_term_layout;

size_t rt_element_bytes(rt_element element);

static inline bool rt_is_complex(rt_element element) {
    return element == RT_COMPLEX_DOUBLE || element == RT_COMPLEX_FLOAT;
}

/* `terms->axes` must be in range. */
rt_status rt_lay_out_terms(const rt_terms *terms, rt_term_layout *layout);

#endif
