/* Cuts text into lines and lines into cells, and reads cells as numbers. Lines and cells point into
 * the text, which must outlive them. */
#ifndef RT_TABLE_CELLS_H
#define RT_TABLE_CELLS_H

#include "base/memory.h"
#include "base/named_enum.h"
#include "base/text.h"

typedef struct rt_line {
    const char *text; /* NULL after the last */
    size_t number;    /* from 1 */
    const char *end;  /* of the whole text */
} rt_line;

/* Turns every line break of the text into a NUL, and returns the first line. */
rt_line rt_first_line(char *text);
rt_line rt_line_after(rt_line line);

size_t rt_count_char(const char *line, char c);

/* The start of a line, fit for a message. */
rt_phrase rt_line_excerpt(const char *line);

/* Some lines that a message is to name. Zero-initialise it. */
typedef struct rt_line_tally {
    rt_line first;
    size_t count;
} rt_line_tally;

void rt_tally_line(rt_line_tally *tally, rt_line line);

/* Gives "line 2, 'text'," or "line 2, 'text', and 3 more". */
rt_phrase rt_quote_lines(rt_line_tally tally);

/* A cell's text, without its quotes and the blanks around it. No NUL ends it. */
typedef struct rt_cell {
    const char *text;
    size_t length;
} rt_cell;

/* How much of a cell a message quotes, for "%.*s". */
static inline int rt_quoted_length(rt_cell cell) {
    enum { MOST_BYTES = 40 };
    return (int)RT_MIN(cell.length, MOST_BYTES);
}

/* The cells of one line. Zero-initialise it; it can be used again for the next line. */
typedef struct rt_cells {
    rt_cell *cells;
    size_t count, capacity;
} rt_cells;

#define RT_SCOPED_CELLS __attribute__((cleanup(rt_cells_clear))) rt_cells

void rt_cells_clear(rt_cells *row);

/* The separator that a line of numbers uses: ';', '\t', '|', ',', or ' ' for runs of blanks. */
char rt_separator_of(const char *line);

/* Puts the line's cells in `row`. A trailing comment and trailing empty cells are left out, so a
 * blank line or a line of comment has no cells. */
rt_status rt_split_line(const char *line, char separator, rt_cells *row);

/* What a cell holds. The order matters: what starts like a number follows the words and the
 * missing values, the numbers come last, and last of them those with commas. */
#define RT_EACH_CELL_KIND(X)                                                                       \
    X(RT_CELL_WORD, "word")                                                                        \
    X(RT_CELL_MISSING, "missing")     /* empty, or NA, #N/A and the like */                        \
    X(RT_CELL_MALFORMED, "malformed") /* it starts like a number, but is none: 1.5x */             \
    X(RT_CELL_TOO_LARGE, "too large") /* 1e999 */                                                  \
    X(RT_CELL_INTEGER, "integer")     /* 12 */                                                     \
    X(RT_CELL_REAL, "real")           /* with no decimal mark: 1e5, nan */                         \
    X(RT_CELL_POINT, "point")         /* 1.5 */                                                    \
    X(RT_CELL_COMMA, "comma")         /* 1,5 */                                                    \
    X(RT_CELL_COMMA_OR_THOUSANDS, "comma or thousands") /* 1,234, which is read as 1.234 */
RT_NAMED_ENUM(rt_cell_kind, RT_EACH_CELL_KIND, RT_CELL_KINDS)

static inline bool rt_is_number(rt_cell_kind kind) {
    return kind >= RT_CELL_INTEGER;
}

static inline bool rt_has_comma(rt_cell_kind kind) {
    return kind >= RT_CELL_COMMA;
}

/* Reads decimal and hex floats, nan, inf, and Fortran's 1.0D+00 and 1.0-100. */
rt_cell_kind rt_read_cell(rt_cell cell, double *value);
rt_cell_kind rt_kind_of(rt_cell cell);

bool rt_cell_is(rt_cell cell, const char *text); /* in any letter case */
bool rt_same_cells(rt_cell a, rt_cell b);

/* A cell and where a message should say that it is. Both numbers count from 1. */
typedef struct rt_placed_cell {
    size_t line, column;
    rt_cell cell;
} rt_placed_cell;

/* Fails with the message "line 2, column 3: 'x' PROBLEM". */
rt_status rt_refuse_cell(rt_placed_cell at, const char *problem);

/* Fails with a message that says why a cell of this kind is no number. */
rt_status rt_refuse_non_number(rt_placed_cell at, rt_cell_kind kind);

/* Reads a number in a format that has no decimal commas, or refuses the cell. */
rt_status rt_read_plain_number(rt_placed_cell at, double *value);

#endif
