/* The numbers in a job's output, and finding the same ones in another run's. */
#ifndef RT_SENSITIVITY_PRINTED_H
#define RT_SENSITIVITY_PRINTED_H

#include "base/keyed.h"
#include "result/record.h"
#include "sensitivity/numbers.h"
#include <regex.h>

enum { RT_MOST_PRINTED_NUMBERS = 200000 };

/* A number of the baseline, or how many of its lines are of one kind. */
typedef struct rt_value {
    char *name;
    size_t line;        /* from 1; 0 for a count of lines, and for a pattern's match */
    bool is_near_clock; /* its line speaks of one */
} rt_value;

/* Zero-initialise it. */
typedef struct rt_watcher {
    RT_LIST_OF(regex_t) patterns; /* with none, it watches every number */
    RT_LIST_OF(rt_value) values;
    RT_LIST_OF(struct rt_printed_line) lines; /* of the baseline */
    rt_keyed kinds;                           /* of those lines */
} rt_watcher;

void rt_watcher_clear(rt_watcher *watcher);

rt_status rt_watch_pattern(rt_watcher *watcher, const char *pattern);

/* These take a text of lines, and cut it up. */

/* Without patterns, the baseline's numbers become the values. */
rt_status rt_watcher_learn(rt_watcher *watcher, char *text);

/* One reading for each value. Those that it does not find stay as they are. */
rt_status rt_watcher_read(const rt_watcher *watcher, char *text, rt_reading *readings);

#endif
