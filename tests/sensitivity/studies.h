/* Running a study from a test. */
#ifndef TESTS_SENSITIVITY_STUDIES_H
#define TESTS_SENSITIVITY_STUDIES_H

#include "support/shell.h"

/* Requires the exit status, and returns the study's document. */
RT_PRINTF(3) static inline json_t *study(int status, int ranks, const char *format, ...) {
    char flags[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(flags, sizeof flags, format, arguments);
    va_end(arguments);
    run(status, "roundtree sensitivity --json study.json --launch \"$MPIRUN -n %d\" %s", ranks,
        flags);
    return run_json(0, "roundtree report study.json");
}

static inline const json_t *item_of(const json_t *document, const char *key, size_t index) {
    return json_array_get(rt_get(document, key), index);
}

#endif
