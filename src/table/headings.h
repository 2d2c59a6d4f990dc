/* Finds where a text table's numbers start, and makes sense of the lines above them.
 *
 *     Run 7 of the melt        a heading (this one is a title)
 *     # written at noon        a comment, which is no heading
 *     Step  Temp               a heading, and the header: it names the columns
 *     -     K                  a heading (the units)
 *     0     300.0              the first row
 *
 * A line is a heading only on the evidence that evidence.h weighs. Any other line is a row, so that
 * the reader refuses a damaged first row just as it does a later one. */
#ifndef RT_TABLE_HEADINGS_H
#define RT_TABLE_HEADINGS_H

#include "table/cells.h"
#include "table/table.h"

#define RT_EVERY_COLUMN SIZE_MAX

typedef struct rt_text_layout {
    rt_line first_row;    /* its text is NULL until one is found */
    char separator;       /* between the cells of every row; see rt_separator_of */
    rt_cells sample;      /* the first row that surely holds numbers; any above it are in doubt */
    size_t sample_line;   /* its number */
    size_t width;         /* the number of its cells */
    size_t column;        /* the one that --column picks, from 0, or RT_EVERY_COLUMN */
    rt_cells names;       /* of the columns; empty if there is no header */
    bool header_is_named; /* --column's name was found in the header */
    const char *heading;  /* the last heading, or the text of a comment below it; NULL if neither */
    size_t headings;      /* how many there are */
    rt_line last_heading; /* the last of them */
    size_t heading_width; /* the number of its cells */
    bool is_petsc_vector; /* the file is what PETSc's VecView prints */
} rt_text_layout;

void rt_text_layout_clear(rt_text_layout *layout);

/* Fills in a zeroed layout from the text that starts at `first`. It also sets the table's
 * `choices`, and its `warning` if a heading might be data. */
rt_status rt_find_text_layout(rt_line first, const rt_table_options *options,
                              rt_text_layout *layout, rt_table *table);

#endif
