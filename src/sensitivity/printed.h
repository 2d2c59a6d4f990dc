/* The values in one text that a job prints or writes, and finding them in each run's copy of it.
 *
 * With --watch, each pattern is one value; see patterns.h.
 *
 * Without it, each number that the first run, the baseline, printed is a value. To find that number
 * in another run, its line is paired with a line of that run. Lines are of one kind if they differ
 * only in their numbers and their spacing, as "step 1: E = 2.5" and "step 12: E = 2.75" do. The
 * count of each kind's lines is a value too. So a run that takes one more step has changed, and so
 * has one that prints other words. A line whose words change in every run, as with a temporary
 * name, is paired last, by the word before its last number. */
#ifndef RT_SENSITIVITY_PRINTED_H
#define RT_SENSITIVITY_PRINTED_H

#include "base/keyed.h"
#include "result/record.h"
#include "sensitivity/labels.h"
#include <regex.h>

enum { RT_MOST_PRINTED_NUMBERS = 200000 };

typedef enum rt_value_kind {
    RT_NUMBER_ON_A_LINE, /* or a checksum */
    RT_COUNT_OF_LINES,
    RT_MATCH_OF_A_PATTERN,
    RT_WHOLE_FILE,
    RT_COUNT_OF_FILES,
} rt_value_kind;

/* Something that a study compares between runs. */
typedef struct rt_value {
    rt_value_kind kind;
    rt_subject subject;
    rt_split_hint split_hint;
    char *name;
    char *text;     /* as the baseline printed it, if it is compared as text; else NULL */
    uint64_t word;  /* a hash of the word just before a number; 0 if there is none */
    bool has_label; /* its name has the job's own words */
    size_t line;    /* of a number on a line, from 1; 0 for the other kinds */
} rt_value;

/* Zero-initialise it. */
typedef struct rt_watcher {
    const char *file;                         /* for the values' names; NULL for standard output */
    RT_LIST_OF(regex_t) patterns;             /* with none, it watches every number */
    RT_LIST_OF(rt_value) values;              /* those of one line stand together */
    RT_LIST_OF(struct rt_printed_line) lines; /* of the baseline */
    rt_keyed kinds;                           /* of those lines */
} rt_watcher;

void rt_watcher_clear(rt_watcher *watcher);

/* Appends a value that has no line and no text. It fails past RT_MOST_PRINTED_NUMBERS. */
rt_status rt_add_value(rt_watcher *watcher, rt_value_kind kind, const char *name);

/* Adds a value for a POSIX extended regular expression, whose first group holds the number. */
rt_status rt_watch_pattern(rt_watcher *watcher, const char *pattern);

/* Makes the values from the baseline's text. This function and the next overwrite its line breaks.
 */
rt_status rt_watcher_learn(rt_watcher *watcher, char *text);

/* `readings` has one item for each value. Those of values that are not found stay as they are. */
rt_status rt_watcher_read(const rt_watcher *watcher, char *text, rt_reading *readings);

#endif
