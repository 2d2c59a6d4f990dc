#include "arith/term_layout.h"

#include "base/check.h"

#include <stdlib.h>

/* Along a shorter axis, starting each block would cost more than its terms do. */
enum { LEAST_BLOCK = 16 };

size_t rt_element_bytes(rt_element element) {
    switch (element) {
    case RT_BOOL: return 1;
    case RT_FLOAT:
    case RT_INT32: return 4;
    case RT_DOUBLE:
    case RT_COMPLEX_FLOAT:
    case RT_INT64: return 8;
    case RT_COMPLEX_DOUBLE: return 16;
    case RT_NO_ARRAY: break;
    }
    return 0;
}

static bool has_terms(const rt_terms *terms) {
    for (int axis = 0; axis < terms->axes; axis++)
        if (terms->shape[axis] == 0)
            return false;
    return true;
}

/* The array's element must lie from `first` to `last` in the enum. */
static rt_status check_array(const rt_terms *terms, const rt_array *array, const char *name,
                             rt_element first, rt_element last) {
    if (array->element == RT_NO_ARRAY) {
        RT_REQUIRE(!array->data && array != &terms->x, "%s needs an element type", name);
        return RT_OK;
    }
    RT_REQUIRE(array->element >= first && array->element <= last,
               "%s cannot have the element type %d", name, (int)array->element);
    RT_REQUIRE(array->data || !has_terms(terms), "%s is NULL, but there are terms", name);
    RT_REQUIRE(array->repeats_along >> terms->axes == 0,
               "%s repeats along an axis beyond the %d that there are", name, terms->axes);
    return RT_OK;
}

static void set_steps(const rt_terms *terms, const rt_array *array, size_t cursor,
                      rt_term_axis *axes) {
    size_t packed = rt_element_bytes(array->element);
    for (int axis = terms->axes; axis-- > 0 && array->element != RT_NO_ARRAY;) {
        if (array->repeats_along & RT_AXIS(axis))
            continue;
        axes[axis].steps[cursor] = array->strides ? array->strides[axis] : (ptrdiff_t)packed;
        packed *= terms->shape[axis];
    }
}

static void set_result_steps(const rt_terms *terms, rt_term_axis *axes) {
    size_t results = terms->bins.element == RT_NO_ARRAY ? 1 : terms->bin_count;
    for (int axis = terms->axes; axis-- > 0;)
        if (terms->kept_axes & RT_AXIS(axis)) {
            axes[axis].steps[RT_AT_RESULT] = (ptrdiff_t)results;
            results *= terms->shape[axis];
        }
}

/* How far the walk moves through memory along the axis. An array that repeats along it says nothing
 * of that, so the larger of the two counts. */
static ptrdiff_t distance_of(const rt_term_axis *axis) {
    return RT_MAX(labs(axis->steps[RT_AT_X]), labs(axis->steps[RT_AT_Y]));
}

static int nearest_first(const void *a, const void *b) {
    return RT_COMPARE(distance_of(a), distance_of(b));
}

/* Whether one step along `outer` is just the next after the last along `inner`. */
static bool continues(const rt_term_axis *inner, const rt_term_axis *outer) {
    for (size_t cursor = 0; cursor < RT_CURSORS; cursor++)
        if (outer->steps[cursor] != inner->steps[cursor] * (ptrdiff_t)inner->extent)
            return false;
    return true;
}

/* Makes one axis of those that continue each other, as all those of a packed array do. */
static void join_axes(rt_term_axis *axes, size_t count, rt_term_layout *layout) {
    qsort(axes, count, sizeof *axes, nearest_first);
    for (size_t i = 0; i < count; i++) {
        if (axes[i].extent == 1)
            continue;
        if (layout->axis_count > 0 && continues(&layout->axes[layout->axis_count - 1], &axes[i]))
            layout->axes[layout->axis_count - 1].extent *= axes[i].extent;
        else
            layout->axes[layout->axis_count++] = axes[i];
    }
    if (layout->axis_count == 0)
        layout->axes[layout->axis_count++].extent = 1;
}

static void put_a_long_axis_first(rt_term_layout *layout) {
    for (size_t i = 1; i < layout->axis_count && layout->axes[0].extent < LEAST_BLOCK; i++)
        if (layout->axes[i].extent > layout->axes[0].extent) {
            rt_term_axis longer = layout->axes[i];
            layout->axes[i] = layout->axes[0];
            layout->axes[0] = longer;
        }
}

rt_status rt_lay_out_terms(const rt_terms *terms, rt_term_layout *layout) {
    RT_TRY(check_array(terms, &terms->x, "x", RT_DOUBLE, RT_COMPLEX_FLOAT));
    RT_TRY(check_array(terms, &terms->y, "y", RT_DOUBLE, RT_COMPLEX_FLOAT));
    RT_TRY(check_array(terms, &terms->mask, "the mask", RT_BOOL, RT_INT64));
    RT_TRY(check_array(terms, &terms->bins, "the array of bins", RT_INT32, RT_INT64));
    *layout = (rt_term_layout){0};
    if (!has_terms(terms)) {
        layout->axis_count = 1;
        return RT_OK;
    }
    rt_term_axis axes[RT_MAX_AXES] = {0};
    for (int axis = 0; axis < terms->axes; axis++)
        axes[axis].extent = terms->shape[axis];
    set_steps(terms, &terms->x, RT_AT_X, axes);
    set_steps(terms, &terms->y, RT_AT_Y, axes);
    set_steps(terms, &terms->mask, RT_AT_MASK, axes);
    set_steps(terms, &terms->bins, RT_AT_BINS, axes);
    set_result_steps(terms, axes);
    join_axes(axes, (size_t)terms->axes, layout);
    put_a_long_axis_first(layout);
    return RT_OK;
}
