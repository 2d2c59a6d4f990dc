/* What stands above a text table's numbers: titles, a header, units. The first row is the first
 * line that reads as numbers. A line above it that looks like a damaged row is taken for one, so
 * that it is refused and not dropped. */
#ifndef RT_TABLE_HEADINGS_H
#define RT_TABLE_HEADINGS_H

#include "table/cells.h"
#include "table/table.h"

#define RT_EVERY_COLUMN SIZE_MAX

typedef struct rt_text_layout {
    rt_line first_row; /* with no text if there is none */
    char separator;
    size_t width;  /* of that row */
    size_t column; /* the one that --column picks, from 0, or RT_EVERY_COLUMN */
    rt_cells names;
    const char
        *heading; /* the last line above the row that holds anything, past a comment's marks */
    size_t headings, heading_width; /* not counting comments */
    bool is_petsc_vector;
} rt_text_layout;

void rt_text_layout_clear(rt_text_layout *layout);

/* Also sets the table's `choices`, and its `warning` if a heading might be data. */
rt_status rt_find_text_layout(rt_line first, const rt_table_options *options,
                              rt_text_layout *layout, rt_table *table);

/* Whether its words make it a title or a header, wherever it stands. */
bool rt_reads_as_heading(const rt_cells *row, char separator);

#endif
