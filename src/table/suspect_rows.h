/* Finds lines of a text table that can be read, but may not be what they seem: a first row that is
 * a header, a row of totals, and a row that passes for a comment. They might be just what they
 * seem, so most get only a warning. */
#ifndef RT_TABLE_SUSPECT_ROWS_H
#define RT_TABLE_SUSPECT_ROWS_H

#include "table/headings.h"

/* What the reader made of a table's rows. */
typedef struct rt_rows_read {
    size_t values;         /* how many; the rows may differ in length */
    bool has_non_integers; /* going by how they are written, so 1.0 is one */
} rt_rows_read;

/* Checks whether the first row of a table that has been read is data. */
rt_status rt_check_first_row(const rt_text_layout *layout, const rt_table_options *options,
                             rt_rows_read read, rt_table *table);

/* Whether the row's label, its first cell, is Total, Mean or the like. */
bool rt_is_labelled_as_summary(const rt_cells *row);

/* Whether the table's last row is the sum of the others, to about three digits. */
bool rt_ends_in_totals(const rt_table *table, rt_rows_read read, bool is_labelled);

/* Warns of comments that would be rows without their mark, such as "#1,2.5". */
rt_status rt_warn_of_rows_in_comments(rt_line first, const rt_text_layout *layout,
                                      const rt_table_options *options, rt_table *table);

#endif
