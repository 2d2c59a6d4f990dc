/* What the words around a printed number say of it: its name, and whether it is a result at all.
 *
 * These are guesses. They choose what a report shows first, and they excuse a few kinds of number
 * that are known to wander. No guess ever makes a change count against the sums. */
#ifndef RT_SENSITIVITY_LABELS_H
#define RT_SENSITIVITY_LABELS_H

#include "base/text.h"
#include "sensitivity/numbers.h"

/* One number of a line. */
typedef struct rt_printed_number {
    const char *line;
    const char *before;      /* the end of the previous number, or the start of the line */
    const char *start, *end; /* of its own characters */
    rt_reading reading;
    size_t column, columns; /* it is number `column` of the line's `columns`, from 0 */
} rt_printed_number;

/* The words before it; or else the first words of its line; or else its column's word in
 * `headings`, the latest line with only words; or else the words after it. It is empty if there are
 * none. */
rt_phrase rt_label_of(const rt_printed_number *number, const char *headings);

typedef enum rt_subject {
    RT_RESULT,     /* as far as we know */
    RT_NEAR_CLOCK, /* its line speaks of elapsed time, though it may hold results too */
    RT_MEMORY,     /* an amount of memory */
    RT_INCIDENTAL, /* part of a date, a version or a citation */
} rt_subject;

rt_subject rt_subject_of(const rt_printed_number *number);

/* Whether a number may only describe how the work is split among ranks and threads. */
typedef enum rt_split_hint {
    RT_NO_SIGN_OF_SPLIT,
    RT_MAY_COUNT_RANKS, /* it is whole, and its line speaks of ranks or is a row of many numbers */
    RT_OF_ONE_RANK,     /* its line starts as "rank 3" does */
    RT_NAMED_FOR_SPLIT, /* as in "250 rows per rank", "local size 250" or "Nghost: 1234.5 ave" */
} rt_split_hint;

rt_split_hint rt_split_hint_of(const rt_printed_number *number);

/* Whether it has a word for ranks or threads. */
bool rt_speaks_of_split(const char *line);

bool rt_speaks_of_time(const char *line);

#endif
