/* Reads a text as `roundtree sum` does, and checks what comes of it. */
#ifndef RT_TESTS_TABLE_READING_H
#define RT_TESTS_TABLE_READING_H

#include "support/support.h"

#include "table/read.h"

typedef struct sample {
    const char *text, *column;
    const char *said; /* part of the warning or the refusal; NULL if there must be none */
} sample;

static inline rt_table_options options_of_sum(const char *column) {
    rt_table_options options = RT_TABLE_DEFAULTS;
    options.column = column;
    options.may_be_vector = options.takes_any_shape = true;
    return options;
}

static inline rt_status parse_text(const char *text, rt_table_options options, rt_table *table) {
    RT_SCOPED_BYTES bytes = {strdup(text), strlen(text)};
    return rt_table_parse(&bytes, &options, table);
}

static inline void assert_refuses(sample s) {
    RT_SCOPED_TABLE table = {0};
    if (parse_text(s.text, options_of_sum(s.column), &table) != RT_BAD_INPUT)
        fail_msg("%s: was read as %zu by %zu", s.text, table.rows, table.columns);
    if (!strstr(rt_last_error(), s.said))
        fail_msg("%s: %s", s.text, rt_last_error());
}

static inline void assert_sums_to(sample s, rt_table_options options, double expected) {
    RT_SCOPED_TABLE table = {0};
    if (parse_text(s.text, options, &table) != RT_OK)
        fail_msg("%s: %s", s.text, rt_last_error());
    double sum = 0;
    for (size_t i = 0; i < table.rows * table.columns; i++)
        sum += table.values[i];
    if (sum != expected || (s.said ? !strstr(table.warning.text, s.said) : *table.warning.text))
        fail_msg("%s: sums to %g; %s", s.text, sum, table.warning.text);
}

/* Most samples hold the numbers 1.5, 2.5 and 3.25. */
static inline void assert_reads(sample s) {
    assert_sums_to(s, options_of_sum(s.column), 7.25);
}

#endif
