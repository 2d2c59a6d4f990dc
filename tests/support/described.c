#include "support/described.h"

enum { MOST_AXES = 4, ROOM = 4 * MOST_DESCRIBED, SQUARES_BITS = 2 * ORACLE_BITS };

static const size_t element_bytes[] = {0, 8, 4, 16, 8, 1, 4, 8};

static bool is_complex(rt_element element) {
    return element == RT_COMPLEX_DOUBLE || element == RT_COMPLEX_FLOAT;
}

/* Packed in either order, perhaps with gaps, backwards, or the same along an axis. */
static rt_array lay_out(const rt_terms *terms, const void *memory, rt_element element,
                        ptrdiff_t *strides) {
    const char *first = memory;
    ptrdiff_t stride = (ptrdiff_t)(element_bytes[element] * (random_below(6) ? 1 : 2));
    bool last_is_fastest = random_below(4);
    for (int i = 0; i < terms->axes; i++) {
        int axis = last_is_fastest ? terms->axes - 1 - i : i;
        ptrdiff_t extent = (ptrdiff_t)RT_MAX(terms->shape[axis], 1);
        strides[axis] = random_below(8) ? stride : 0;
        if (random_below(10) == 0) {
            first += (extent - 1) * strides[axis];
            strides[axis] = -strides[axis];
        }
        stride *= extent;
    }
    return (rt_array){first, element, 0, strides};
}

static void draw_numbers(size_t round, rt_terms *terms, size_t count) {
    static double numbers[2][ROOM];
    static float floats[2][ROOM];
    static ptrdiff_t strides[2][MOST_AXES];
    bool is_narrow[2] = {random_below(3) == 0, random_below(3) == 0};
    draw_hard_terms(round, is_narrow[0] || is_narrow[1] ? RT_F32 : RT_F64, 4 * count, numbers[0],
                    numbers[1]);
    for (size_t i = 0, arrays = random_below(2) ? 2 : 1; i < arrays; i++) {
        rt_element element = is_narrow[i] ? RT_FLOAT : RT_DOUBLE;
        if (random_below(3) == 0)
            element = is_narrow[i] ? RT_COMPLEX_FLOAT : RT_COMPLEX_DOUBLE;
        rt_pack(RT_F32, numbers[i], 4 * count, floats[i]);
        *(i ? &terms->y : &terms->x) =
            lay_out(terms, is_narrow[i] ? (void *)floats[i] : numbers[i], element, strides[i]);
    }
    terms->conjugate = random_below(2);
}

/* Each is from `least` up to `end`. */
static rt_array draw_integers(const rt_terms *terms, size_t which, rt_element element, size_t count,
                              int least, int end) {
    static int64_t memory[2][ROOM];
    static ptrdiff_t strides[2][MOST_AXES];
    for (size_t i = 0; i < 2 * count; i++) {
        int64_t value = least + (int64_t)random_below((size_t)(end - least));
        if (element == RT_BOOL)
            ((uint8_t *)memory[which])[i] = (uint8_t)value;
        else if (element == RT_INT32)
            memcpy((char *)memory[which] + 4 * i, &(int32_t){(int32_t)value}, 4);
        else
            memory[which][i] = value;
    }
    return lay_out(terms, memory[which], element, strides[which]);
}

rt_terms draw_terms(size_t round) {
    rt_terms terms = {.axes = 1 + (int)random_below(MOST_AXES)};
    size_t long_axis = random_below((size_t)terms.axes);
    size_t count = 1;
    size_t results = 1;
    for (int axis = 0; axis < terms.axes; axis++)
        count *= terms.shape[axis] = 1 + random_below(3);
    count /= terms.shape[long_axis];
    terms.shape[long_axis] = random_below(round % 8 ? 70 : MOST_DESCRIBED / count);
    count *= RT_MAX(terms.shape[long_axis], 1);
    for (int axis = 1; axis < terms.axes; axis++)
        if (random_below(2)) {
            terms.kept_axes |= RT_AXIS(axis);
            results *= terms.shape[axis];
        }
    draw_numbers(round, &terms, count);
    if (random_below(3) == 0)
        terms.mask = draw_integers(&terms, 0, (rt_element)(RT_BOOL + random_below(3)), count, 0, 3);
    if (random_below(3) == 0 && results < 100) {
        terms.bin_count = 1 + random_below(50);
        terms.first_bin = (int)random_below(3) - 1;
        terms.bins = draw_integers(&terms, 1, (rt_element)(RT_INT32 + random_below(2)), count,
                                   terms.first_bin, terms.first_bin + (int)terms.bin_count);
    }
    return terms;
}

rt_terms slab_of(rt_terms terms, size_t first, size_t end) {
    rt_array *arrays[] = {&terms.x, &terms.y, &terms.mask, &terms.bins};
    terms.shape[0] = end - first;
    for (size_t i = 0; i < RT_LENGTH(arrays); i++)
        if (arrays[i]->data)
            arrays[i]->data = first == end ? NULL
                                           : (const char *)arrays[i]->data +
                                                 (ptrdiff_t)first * arrays[i]->strides[0];
    return terms;
}

static const char *address_of(const rt_terms *terms, const rt_array *array, size_t term) {
    const char *at = array->data;
    for (int axis = terms->axes; axis-- > 0; term /= terms->shape[axis])
        at += (ptrdiff_t)(term % terms->shape[axis]) * array->strides[axis];
    return at;
}

static double number_at(const rt_terms *terms, const rt_array *array, size_t term, size_t part) {
    const void *at = address_of(terms, array, term);
    switch (array->element) {
    case RT_DOUBLE:
    case RT_COMPLEX_DOUBLE: return ((const double *)at)[part];
    case RT_FLOAT:
    case RT_COMPLEX_FLOAT: return ((const float *)at)[part];
    case RT_BOOL: return *(const uint8_t *)at;
    case RT_INT32: return *(const int32_t *)at;
    case RT_INT64: return (double)*(const int64_t *)at;
    case RT_NO_ARRAY: break;
    }
    return NAN;
}

static size_t result_of(const rt_terms *terms, size_t term) {
    size_t result = 0;
    size_t step = 1;
    if (terms->bins.element) {
        result = (size_t)(number_at(terms, &terms->bins, term, 0) - terms->first_bin);
        step = terms->bin_count;
    }
    for (int axis = terms->axes; axis-- > 0; term /= terms->shape[axis])
        if (terms->kept_axes & RT_AXIS(axis)) {
            result += term % terms->shape[axis] * step;
            step *= terms->shape[axis];
        }
    return result;
}

static void add_product(mpfr_t sum, double a, double b) {
    MPFR_DECL_INIT(product, 128);
    mpfr_set_d(product, a, MPFR_RNDN);
    mpfr_mul_d(product, product, b, MPFR_RNDN);
    mpfr_add(sum, sum, product, MPFR_RNDN);
}

/* x = a + bi, and y = c + di. */
static void add_term(const rt_terms *terms, size_t term, bool norm, mpfr_t *sums) {
    bool has_b = is_complex(terms->x.element);
    bool has_d = is_complex(terms->y.element);
    double a = number_at(terms, &terms->x, term, 0);
    double b = has_b ? number_at(terms, &terms->x, term, 1) * (terms->conjugate ? -1 : 1) : 0;
    double c = terms->y.element ? number_at(terms, &terms->y, term, 0) : 1;
    double d = has_d ? number_at(terms, &terms->y, term, 1) : 0;
    add_product(sums[0], a, norm ? a : c);
    if (has_b)
        add_product(sums[norm ? 0 : 1], b, norm ? b : c);
    if (has_d)
        add_product(sums[1], a, d);
    if (has_b && has_d)
        add_product(sums[0], -b, d);
}

size_t oracle_results(const rt_terms *terms, rt_format format, bool norm, double *results) {
    static mpfr_t sums[MOST_DESCRIBED_SLOTS];
    size_t parts = !norm && (is_complex(terms->x.element) || is_complex(terms->y.element)) ? 2 : 1;
    size_t slots = terms->bins.element ? parts * terms->bin_count : parts;
    size_t count = 1;
    for (int axis = 0; axis < terms->axes; axis++) {
        count *= terms->shape[axis];
        slots *= terms->kept_axes & RT_AXIS(axis) ? terms->shape[axis] : 1;
    }
    for (size_t slot = 0; slot < slots; slot++) {
        mpfr_init2(sums[slot], SQUARES_BITS);
        mpfr_set_zero(sums[slot], 1);
    }
    for (size_t term = 0; term < count; term++)
        if (!terms->mask.element || number_at(terms, &terms->mask, term, 0) != 0)
            add_term(terms, term, norm, &sums[result_of(terms, term) * parts]);
    for (size_t slot = 0; slot < slots; slot++) {
        if (norm)
            mpfr_sqrt(sums[slot], sums[slot], MPFR_RNDN);
        results[slot] = oracle_round(format, sums[slot]);
        mpfr_clear(sums[slot]);
    }
    return slots;
}
