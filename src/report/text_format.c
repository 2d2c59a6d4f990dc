/* The text that a command prints in the terminal: its title, tables, conclusion and notes. */
#include "report/audit_text.h"
#include "report/layout.h"
#include "report/terminal.h"

#include <string.h>

/* Widths are in characters. */
enum {
    GAP = 2,              /* between columns */
    WIDEST_TEXT = 60,     /* a longer cell is cut */
    NARROWEST_TEXT = 26,  /* no column is cut to less than this just to keep a table in one piece */
    MOST_TREES_DRAWN = 2, /* of each result */
    MOST_VALUES = 12,     /* the rows of `sensitivity` or of a forecast, without --details */
};

/* The terminal's codes for styles. */
#define PLAIN "0"
#define BOLD "1"
#define RED "31"
#define GREEN "32"

typedef struct page {
    FILE *out;
    bool colour;
    size_t most_rows; /* of each table */
} page;

static const char *style_of(rt_tone tone) {
    switch (tone) {
    case RT_GOOD: return GREEN;
    case RT_BAD: return RED;
    case RT_NEUTRAL: break;
    }
    return PLAIN;
}

static void set_style(const page *p, const char *code) {
    if (p->colour)
        fprintf(p->out, "\033[%sm", code);
}

static void print_cell(const page *p, const rt_column *column, const char *text, size_t width,
                       bool last) {
    bool left = column->style <= RT_STYLE_RANGES;
    int padding = (int)(width - RT_MIN(rt_text_width(text), width));
    int before = left ? 0 : padding;
    int after = last ? 0 : padding - before + GAP;
    fprintf(p->out, "%*s", before, "");
    rt_print_clipped(p->out, text, width);
    fprintf(p->out, "%*s", after, "");
}

static void print_heading(const page *p, const rt_column *column, size_t width, bool last) {
    set_style(p, BOLD);
    print_cell(p, column, column->heading, width, last);
    set_style(p, PLAIN);
}

static void print_value(const page *p, const json_t *row, const rt_column *column, size_t width,
                        bool last) {
    rt_phrase text = rt_cell_text(row, column);
    bool is_verdict = strcmp(column->key, RT_KEY(verdict)) == 0;
    if (is_verdict)
        set_style(p, style_of(rt_tone_of(row)));
    /* The end of a site's name may be what tells it from the others. So a long one is not cut, but
     * gets a line of its own above the row. */
    if (column->style == RT_STYLE_SITE && rt_text_width(text.text) > width) {
        rt_print_wrapped(p->out, "", text.text);
        text = (rt_phrase){" "};
    }
    print_cell(p, column, text.text[0] ? text.text : "-", width, last);
    if (is_verdict)
        set_style(p, PLAIN);
}

/* Prints the first column, and those from `first` up to `end`. A NULL row is the headings. */
static void print_row(const page *p, const rt_grid *grid, const json_t *row, const size_t *widths,
                      size_t first, size_t end) {
    for (size_t c = 0; c < end; c = c == 0 ? first : c + 1) {
        if (row)
            print_value(p, row, grid->columns[c], widths[c], c + 1 == end);
        else
            print_heading(p, grid->columns[c], widths[c], c + 1 == end);
    }
    fputc('\n', p->out);
}

/* A column is as wide as its widest cell. If the table is then too wide for the page, and cutting
 * its widest column would be enough to make it fit, that column is cut. */
static void measure_columns(const rt_grid *grid, size_t *widths) {
    size_t total = 0;
    size_t widest = 0;
    for (size_t c = 0; c < grid->column_count; c++) {
        widths[c] = RT_MAX(rt_text_width(grid->columns[c]->heading), 1);
        RT_EACH (row, grid->rows) {
            size_t width = rt_text_width(rt_cell_text(row, grid->columns[c]).text);
            widths[c] = RT_MAX(widths[c], RT_MIN(width, WIDEST_TEXT));
        }
        total += widths[c] + (c > 0 ? GAP : 0);
        widest = widths[c] > widths[widest] ? c : widest;
    }
    if (total > RT_PAGE_WIDTH && widths[widest] >= total - RT_PAGE_WIDTH + NARROWEST_TEXT)
        widths[widest] -= total - RT_PAGE_WIDTH;
    widths[0] = RT_MIN(widths[0], WIDEST_TEXT);
}

/* Columns that do not fit the page continue in a table below. */
static void print_grid(const rt_grid *grid, void *context) {
    const page *p = context;
    size_t widths[RT_MAX_COLUMNS] = {0};
    size_t left_out =
        json_array_size(grid->rows) - RT_MIN(json_array_size(grid->rows), p->most_rows);
    while (json_array_size(grid->rows) > p->most_rows)
        json_array_remove(grid->rows, json_array_size(grid->rows) - 1);
    measure_columns(grid, widths);
    for (size_t first = 1, end; first < grid->column_count; first = end) {
        widths[first] = RT_MIN(widths[first], RT_PAGE_WIDTH - GAP - widths[0]);
        size_t used = widths[0];
        for (end = first; end < grid->column_count && used + GAP + widths[end] <= RT_PAGE_WIDTH;
             end++)
            used += GAP + widths[end];
        fputc('\n', p->out);
        if (first == 1 && grid->title.text[0])
            rt_print_wrapped(p->out, "", grid->title.text);
        print_row(p, grid, NULL, widths, first, end);
        RT_EACH (row, grid->rows)
            print_row(p, grid, row, widths, first, end);
    }
    if (left_out > 0)
        fprintf(p->out, "and %zu more, under --details\n", left_out);
}

static rt_status print_trees(FILE *out, const json_t *result) {
    const json_t *trees = rt_get(result, RT_KEY(trees));
    RT_EACH (entry, trees) {
        if (entry_index == MOST_TREES_DRAWN) {
            fprintf(out, "  and %zu more; --json lists them\n",
                    json_array_size(trees) - entry_index);
            break;
        }
        RT_OWNED_BY(rt_tree) *tree = NULL;
        RT_TRY_AT(rt_get_text(result, RT_KEY(name)),
                  rt_tree_from_newick(rt_get_text(entry, RT_KEY(newick)), &tree));
        fputc('\n', out);
        rt_print_wrapped(out, "", rt_tree_caption(result, entry).text);
        RT_TRY(rt_print_tree(out, tree));
    }
    return RT_OK;
}

static void print_list(FILE *out, const char *title, const json_t *sentences) {
    if (json_array_size(sentences) > 0)
        fprintf(out, "\n%s\n", title);
    RT_EACH (sentence, sentences)
        if (json_is_string(sentence))
            rt_print_wrapped(out, "- ", json_string_value(sentence));
}

static void print_forecast(const page *p, const rt_view *view) {
    page limited = {p->out, p->colour, view->details ? SIZE_MAX : MOST_VALUES};
    rt_visit_forecast(view->document, print_grid, &limited);
    print_list(p->out, "Assumptions and limits", rt_get(view->document, RT_KEY(forecast_notes)));
}

/* They are not wrapped, so that they can be copied. */
static void print_commands(FILE *out, const json_t *document) {
    RT_EACH (line, rt_get(document, RT_KEY(commands))) {
        if (line_index == 0)
            fputc('\n', out);
        rt_print_clipped(out, json_is_string(line) ? json_string_value(line) : "", SIZE_MAX);
        fputc('\n', out);
    }
}

/* The main table stands above the conclusion, except that `analyze`, `tune` and `sensitivity` give
 * their answer first. An audit has a screen of its own in its place. The other tables, the trees
 * and the notes follow, but an audit shows them only on request. */
rt_status rt_write_text(FILE *out, const void *content) {
    const rt_view *view = content;
    const json_t *document = view->document;
    bool is_sensitivity = rt_text_is(document, RT_KEY(command), "sensitivity");
    page p = {out, view->colour, is_sensitivity && !view->details ? MOST_VALUES : SIZE_MAX};
    const rt_layout *const *layouts = rt_layouts_of(document);
    bool is_audit = rt_text_is(document, RT_KEY(command), "audit");
    bool is_analysis = rt_text_is(document, RT_KEY(command), "analyze");
    bool is_tuning = rt_text_is(document, RT_KEY(command), "tune");
    bool answers_first = is_analysis || is_tuning || is_sensitivity;
    size_t lines = 1 + rt_print_wrapped(out, "", rt_get_text(document, RT_KEY(title)));
    if (!is_audit && !answers_first)
        rt_visit_grids(document, *layouts, print_grid, &p);
    fputc('\n', out);
    set_style(&p, BOLD);
    lines += rt_print_wrapped(out, "", rt_get_text(document, RT_KEY(conclusion)));
    set_style(&p, PLAIN);
    print_list(out, "Does the sum change?", rt_get(document, RT_KEY(answers)));
    if (answers_first)
        rt_visit_grids(document, *layouts, print_grid, &p);
    if (rt_get(document, RT_KEY(forecast_notes))) {
        print_forecast(&p, view);
        if (!view->details) {
            rt_print_remarks(out, view);
            return RT_OK;
        }
    }
    if (is_audit && !view->details && !view->show_trees)
        return rt_print_audit_screen(out, view, lines);
    if (is_audit)
        RT_TRY(rt_print_audit_sites(out, document));
    while (*++layouts)
        if (view->details || !rt_is_detail(document, *layouts))
            rt_visit_grids(document, *layouts, print_grid, &p);
    RT_EACH (result, view->show_trees ? rt_get(document, RT_KEY(results)) : NULL)
        RT_TRY(print_trees(out, result));
    RT_OWNED_BY(json_t) *notes = rt_collected_notes(document);
    print_list(out, "Notes", notes);
    if (is_analysis && !view->details && !view->takes_no_flags)
        fputs("\n--details adds the model's diagnostics, and --show-tree draws the trees.\n", out);
    print_commands(out, document);
    rt_print_remarks(out, view);
    return RT_OK;
}
