/* Which tables each command shows, for the terminal and HTML alike.
 *
 * A layout (layout.c) says which keys of a document make a table's columns. A grid (grid.c) is a
 * layout applied to one document: the rows and columns that have something to show. Each output
 * format only has to print grids. */
#ifndef RT_REPORT_LAYOUT_H
#define RT_REPORT_LAYOUT_H

#include "document/result.h"

typedef enum rt_style {
    RT_STYLE_TEXT,
    RT_STYLE_SITE,     /* a call path's name, after the row's "site" number if it has one */
    RT_STYLE_RANGES,   /* this and those above align to the left */
    RT_STYLE_COUNT,    /* all the digits of a whole number */
    RT_STYLE_ERROR,    /* 1.23e-16 */
    RT_STYLE_FIGURE,   /* three significant digits */
    RT_STYLE_RATIO,    /* 1.003 */
    RT_STYLE_FACTOR,   /* 0.82 */
    RT_STYLE_PERCENT,  /* of a share from 0 to 1 */
    RT_STYLE_EXACT,    /* every digit of a double */
    RT_STYLE_READING,  /* the same, or the start of the row's "text" if it has no such number */
    RT_STYLE_DURATION, /* of seconds */
} rt_style;

/* A value that is an array of two numbers shows as an interval in the column's style. */
typedef struct rt_column {
    const char *heading;
    const char *key; /* of the value in each row's JSON object */
    rt_style style;
} rt_column;

/* As in RT_COLUMN("max ulps", max_ulps, FIGURE). It compiles only with a literal heading, a
 * declared key and a style. */
#define RT_COLUMN(heading, key, style)                                                             \
    { "" heading, RT_KEY(key), RT_STYLE_##style }

enum { RT_MAX_COLUMNS = 24 };

/* A table. Its first column names the row. Rows with nothing but that cell are left out, and so are
 * empty columns. */
typedef struct rt_layout {
    const char *title;
    /* RT_EACH_RESULT, or the key of an array of rows. That array may be in the document or in each
     * result; a result's rows make a table of their own. */
    const char *rows;
    const rt_column *columns;
    size_t column_count;
} rt_layout;

#define RT_EACH_RESULT NULL

/* Defines a layout whose columns are the last arguments. The compiler counts them, so no table has
 * an unset column or an end marker to forget. */
#define RT_LAYOUT(name, title, rows, ...)                                                          \
    static const rt_column name##_columns[] = {__VA_ARGS__};                                       \
    _Static_assert(RT_LENGTH(name##_columns) >= 2 && RT_LENGTH(name##_columns) <= RT_MAX_COLUMNS,  \
                   "a table has from 2 to RT_MAX_COLUMNS columns");                                \
    static const rt_layout name = {"" title, rows, name##_columns, RT_LENGTH(name##_columns)}

/* The tables of the document's command, up to a NULL. The first is the main one. */
const rt_layout *const *rt_layouts_of(const json_t *document);

/* Whether the text leaves it out unless --details is given. */
bool rt_is_detail(const json_t *document, const rt_layout *layout);

/* The row's value in the column's style, or "" if the row has none. */
rt_phrase rt_cell_text(const json_t *row, const rt_column *column);

typedef enum rt_tone { RT_GOOD, RT_NEUTRAL, RT_BAD } rt_tone;

/* Decides the colour of the row's verdict. */
rt_tone rt_tone_of(const json_t *row);

/* A layout applied to its rows. */
typedef struct rt_grid {
    rt_phrase title;
    json_t *rows;
    const rt_column *columns[RT_MAX_COLUMNS];
    size_t column_count;
} rt_grid;

typedef void rt_grid_visitor(const rt_grid *grid, void *context);

/* Visits each table that the layout makes of the document; none if it has nothing to show. */
void rt_visit_grids(const json_t *document, const rt_layout *layout, rt_grid_visitor *visit,
                    void *context);

/* The table of an audit's forecast, if it has one. */
void rt_visit_forecast(const json_t *document, rt_grid_visitor *visit, void *context);

/* The notes of the results and the document as sentences, each once, after the names it is about.
 */
json_t *rt_collected_notes(const json_t *document);

#endif
