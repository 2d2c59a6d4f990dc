/* Reading the value that a --watch pattern picks: what its first group holds in its last match. */
#ifndef RT_SENSITIVITY_PATTERNS_H
#define RT_SENSITIVITY_PATTERNS_H

#include "base/check.h"
#include "sensitivity/numbers.h"
#include <regex.h>

/* Compiles a POSIX extended regular expression. Release it with regfree, unless this fails. */
rt_status rt_compile_pattern(const char *pattern, regex_t *compiled);

/* A pattern's way through one run's lines. Start with zeros, and the reading so far. */
typedef struct rt_pattern_search {
    rt_reading reading;
    char letters[64]; /* those that stood before the group, in the latest line that matched */
    char shown[48];   /* the start of that group */
} rt_pattern_search;

/* Call this for each line in turn. The value is the group's first number or checksum, or else its
 * text. If the job goes on to print stars or NaN where it had printed that number, the reading
 * shows that too, even if the pattern matches only digits. */
void rt_search_line(const regex_t *pattern, const char *line, rt_pattern_search *search);

#endif
