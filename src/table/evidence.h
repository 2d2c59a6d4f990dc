/* Weighs whether a line of a text table is a heading or a row, by laying it over a row of numbers.
 * A name that stands over a number speaks for a heading, and a value there speaks for a row.
 *
 *     day   rain    a label, and a name over a number: a heading
 *     Mon   NA      a label, and a value over a number: a row, though a damaged one
 *     Tue   2.5     the row of numbers */
#ifndef RT_TABLE_EVIDENCE_H
#define RT_TABLE_EVIDENCE_H

#include "table/cells.h"

typedef struct rt_evidence {
    size_t names;       /* words over numbers or dates */
    size_t labels;      /* words over anything else */
    size_t values;      /* numbers, and what stands in for one, such as NA, <0.1 and 1,250.5 */
    size_t malformed;   /* the values that are neither numbers nor missing */
    size_t digit_names; /* cells over numbers that may be names or values, such as 2theta and 5mm */
} rt_evidence;

/* Empty cells, and those that hold only signs, such as - and ***, count for neither side. */
rt_evidence rt_weigh_line(const rt_cells *line, const rt_cells *row);

/* Whether a cell has letters, and neither starts like a number nor stands for a missing one. */
bool rt_is_name(rt_cell cell);

size_t rt_count_numbers(const rt_cells *line);
size_t rt_count_words(const rt_cells *line);

/* Whether a line's words make it a title or a header, where there is no row to compare it with. */
bool rt_reads_as_heading(const rt_cells *line, char separator);

#endif
