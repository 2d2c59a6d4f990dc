/* Correctly rounded sums of many short columns at once, as when one rank holds every rank's vector.
 */
#ifndef RT_ARITH_COLUMNS_H
#define RT_ARITH_COLUMNS_H

#include "arith/format.h"

/* sums[i] is the correctly rounded sum of rows[r][i] over the rows, all stored in `format`. `sums`
 * may be one of the rows. */
void rt_exact_columns(rt_format format, const char *const *rows, size_t row_count, size_t columns,
                      void *sums);

#endif
