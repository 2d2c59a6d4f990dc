/* Lines of a text table as cells, and cells as numbers. */
#ifndef RT_IO_CELLS_H
#define RT_IO_CELLS_H

#include "base/memory.h"

/* Without its quotes and the blanks around it. Not NUL-terminated. */
typedef struct rt_cell {
    const char *text;
    size_t length;
} rt_cell;

typedef struct rt_cells {
    rt_cell *cells;
    size_t count, capacity;
} rt_cells;

#define RT_SCOPED_CELLS __attribute__((cleanup(rt_cells_clear))) rt_cells

void rt_cells_clear(rt_cells *row);

/* The separator that a line of numbers uses: ';', '\t', '|', ',', or ' ' for runs of blanks. */
char rt_separator_of(const char *line);

/* Leaves out a trailing comment and trailing empty cells, so a blank line has none. */
rt_status rt_split_line(const char *line, char separator, rt_cells *row);

typedef enum rt_cell_kind {
    RT_CELL_WORD,
    RT_CELL_MISSING,   /* empty, or a spreadsheet's word for that */
    RT_CELL_MALFORMED, /* starts like a number, but is none */
    RT_CELL_TOO_LARGE,
    RT_CELL_INTEGER, /* this and those below are numbers */
    RT_CELL_REAL,    /* with no decimal mark: 1e5, nan */
    RT_CELL_POINT,
    RT_CELL_COMMA,
    RT_CELL_COMMA_OR_THOUSANDS, /* 1,234; read as 1.234 */
} rt_cell_kind;

/* Reads decimal and hex floats, nan, inf, and Fortran's 1.0D+00 and 1.0-100. */
rt_cell_kind rt_read_cell(rt_cell cell, double *value);

#endif
