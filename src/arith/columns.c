#include "arith/columns.h"

#include "arith/accumulator.h"
#include "arith/simd.h"

enum { BLOCK = 256 };

static double exact_column(rt_format format, const char *const *rows, size_t row_count,
                           size_t column) {
    rt_accumulator sum = {0};
    for (size_t r = 0; r < row_count; r++) {
        double term;
        rt_unpack(format, rows[r] + column * rt_formats[format].bytes, 1, &term);
        rt_accumulator_add(&sum, term);
    }
    return rt_accumulator_round(&sum, format);
}

/* A block of columns is summed in exact pairs (arith/pair.h), row by row, so that the loop runs
 * along memory and is vectorised. A column whose pair gave up is summed again in an accumulator. */
void rt_exact_columns(rt_format format, const char *const *rows, size_t row_count, size_t columns,
                      void *sums) {
    size_t bytes = rt_formats[format].bytes;
    const rt_simd_routines *simd = rt_active_simd();
    for (size_t first = 0; first < columns; first += BLOCK) {
        size_t count = RT_MIN(columns - first, BLOCK);
        _Alignas(64) double high[BLOCK];
        _Alignas(64) double low[BLOCK] = {0};
        _Alignas(64) double terms[BLOCK];
        rt_unpack(format, rows[0] + first * bytes, count, high);
        for (size_t r = 1; r < row_count; r++) {
            rt_unpack(format, rows[r] + first * bytes, count, terms);
            simd->add_to_pairs(high, low, terms, count);
        }
        if (format != RT_F64 || !simd->round_pairs(high, low, count, terms)) {
            for (size_t i = 0; i < count; i++) {
                terms[i] = rt_pair_round((rt_pair){high[i], low[i]}, format);
                if (isnan(terms[i]))
                    terms[i] = exact_column(format, rows, row_count, first + i);
            }
        }
        rt_pack(format, terms, count, (char *)sums + first * bytes);
    }
}
