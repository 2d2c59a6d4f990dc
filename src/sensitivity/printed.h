/* The values that a study compares, and finding them in each run's output.
 *
 * With --watch, each pattern is one value: the number in its last match.
 *
 * Without it, each number that the first run, the baseline, printed is a value. To find that number
 * in another run, its line is paired with a line of that run. Lines are of one kind if they differ
 * only in their numbers and their spacing, as "step 1: E = 2.5" and "step 12: E = 2.75" do. The
 * count of each kind's lines is a value too, so a run that takes one more step has changed. */
#ifndef RT_SENSITIVITY_PRINTED_H
#define RT_SENSITIVITY_PRINTED_H

#include "base/keyed.h"
#include "result/record.h"
#include "sensitivity/numbers.h"
#include <regex.h>

enum { RT_MOST_PRINTED_NUMBERS = 200000 };

/* A number of the baseline, a count of lines, or the match of a pattern. */
typedef struct rt_value {
    char *name;
    size_t line;        /* of a number of the baseline, from 1; 0 for the other values */
    bool is_near_clock; /* its line has a word such as "elapsed" or "seconds" */
} rt_value;

static inline bool rt_is_on_a_line(const rt_value *value) {
    return value->line > 0;
}

/* Zero-initialise it. */
typedef struct rt_watcher {
    RT_LIST_OF(regex_t) patterns;             /* with none, it watches every number */
    RT_LIST_OF(rt_value) values;              /* those of one line stand together */
    RT_LIST_OF(struct rt_printed_line) lines; /* of the baseline */
    rt_keyed kinds;                           /* of those lines */
} rt_watcher;

void rt_watcher_clear(rt_watcher *watcher);

/* Adds a value for a POSIX extended regular expression, whose first group holds the number. */
rt_status rt_watch_pattern(rt_watcher *watcher, const char *pattern);

/* Makes the values from the baseline's output, unless there are patterns. This function and the
 * next overwrite the line breaks in `text`. */
rt_status rt_watcher_learn(rt_watcher *watcher, char *text);

/* `readings` has one item for each value. Those of values that are not found stay as they are. */
rt_status rt_watcher_read(const rt_watcher *watcher, char *text, rt_reading *readings);

#endif
