/* Short forms of rt_global_reduce, for vectors of doubles or complex doubles. */
#include <roundtree/sums.h>

static rt_terms vector_of(const void *values, rt_element element, size_t count) {
    return (rt_terms){.axes = 1, .shape = {count}, .x = {.data = values, .element = element}};
}

int rt_global_sum_masked(const double *values, const bool *mask, size_t count, double *sum,
                         MPI_Comm comm) {
    rt_terms terms = vector_of(values, RT_DOUBLE, count);
    terms.mask = (rt_array){.data = mask, .element = RT_BOOL};
    return rt_global_reduce(&terms, RT_SUM, RT_F64, sum, comm);
}

int rt_global_sum_complex(const void *values, size_t count, void *sum, MPI_Comm comm) {
    rt_terms terms = vector_of(values, RT_COMPLEX_DOUBLE, count);
    return rt_global_reduce(&terms, RT_SUM, RT_F64, sum, comm);
}

static int multiply_complex(const void *x, const void *y, size_t count, bool conjugate, void *dot,
                            MPI_Comm comm) {
    rt_terms terms = vector_of(x, RT_COMPLEX_DOUBLE, count);
    terms.y = (rt_array){.data = y, .element = RT_COMPLEX_DOUBLE};
    terms.conjugate = conjugate;
    return rt_global_reduce(&terms, RT_SUM, RT_F64, dot, comm);
}

int rt_global_dot_complex(const void *x, const void *y, size_t count, void *dot, MPI_Comm comm) {
    return multiply_complex(x, y, count, false, dot, comm);
}

int rt_global_vdot(const void *x, const void *y, size_t count, void *dot, MPI_Comm comm) {
    return multiply_complex(x, y, count, true, dot, comm);
}

int rt_global_bincount(const int32_t *bins, const double *weights, size_t count, size_t bin_count,
                       double *sums, MPI_Comm comm) {
    rt_terms terms = vector_of(weights, RT_DOUBLE, count);
    terms.bins = (rt_array){.data = bins, .element = RT_INT32};
    terms.bin_count = bin_count;
    return rt_global_reduce(&terms, RT_SUM, RT_F64, sums, comm);
}

int rt_global_norm(const double *values, size_t count, double *norm, MPI_Comm comm) {
    rt_terms terms = vector_of(values, RT_DOUBLE, count);
    return rt_global_reduce(&terms, RT_NORM, RT_F64, norm, comm);
}

int rt_global_prefix_sum(const double *values, size_t count, double *sum, MPI_Comm comm) {
    rt_terms terms = vector_of(values, RT_DOUBLE, count);
    return rt_global_reduce(&terms, RT_PREFIX_SUM, RT_F64, sum, comm);
}
