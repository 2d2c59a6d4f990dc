/* Comparing a file as one array of numbers: a .npy file, or a text too long to follow line by line.
 */
#ifndef RT_SENSITIVITY_ARRAYS_H
#define RT_SENSITIVITY_ARRAYS_H

#include "io/file.h"
#include "result/record.h"
#include "sensitivity/numbers.h"

/* Reads the file's numbers into an empty list. The caller frees its items, even after a failure. */
rt_status rt_load_array(const char *path, rt_numbers *numbers);

/* The largest difference of any element, and that over the baseline's largest magnitude. It is
 * infinite if the lengths differ, or an element has become NaN or infinite. */
rt_move rt_array_move(const rt_numbers *baseline, const rt_numbers *other);

bool rt_starts_as_npy(const rt_bytes *bytes);

#endif
