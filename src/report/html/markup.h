/* Escaped text, and the axes that the SVG figures share. */
#ifndef RT_REPORT_HTML_MARKUP_H
#define RT_REPORT_HTML_MARKUP_H

#include "document/result.h"

#include <math.h>

enum { RT_FIGURE_WIDTH = 960 };

/* For content and for quoted attributes. */
void rt_html_text(FILE *out, const char *text);

/* <tag>text</tag>, where `tag` may carry attributes of ours. */
void rt_html_element(FILE *out, const char *tag, const char *text);

void rt_svg_open(FILE *out, const char *name, double width, double height);

/* `anchor` is start, middle or end. Text past `most` characters is cut. */
void rt_svg_label(FILE *out, double x, double y, const char *anchor, const char *text, int most);

/* Closes a shape whose tag is still open, with a tooltip. */
void rt_svg_close_with_tip(FILE *out, const char *tag, const char *tip);

/* One of a few colours that stay apart for the colour-blind. */
const char *rt_series_colour(size_t index);

/* A logarithmic axis from pixel `from` to pixel `to`. */
typedef struct rt_axis {
    double from, to;
    double low, high; /* NaN until it covers a value */
} rt_axis;

static inline rt_axis rt_axis_between(double from, double to) {
    return (rt_axis){from, to, NAN, NAN};
}

static inline bool rt_is_plottable(double value) {
    return value > 0 && isfinite(value);
}

void rt_axis_cover(rt_axis *axis, double value);
double rt_axis_at(const rt_axis *axis, double value);

/* Grid lines that reach across the other axis, their values, and the title. */
void rt_draw_x_axis(FILE *out, const rt_axis *x, const rt_axis *y, const char *title);
void rt_draw_y_axis(FILE *out, const rt_axis *x, const rt_axis *y, const char *title);

/* The figures, one to a file. Each writes nothing if the document has nothing for it. */
void rt_draw_errors(FILE *out, const json_t *document);
void rt_draw_size_maps(FILE *out, const json_t *document);
void rt_draw_fronts(FILE *out, const json_t *document);
void rt_draw_spreads(FILE *out, const json_t *document);
void rt_draw_series(FILE *out, const json_t *document);
rt_status rt_draw_trees(FILE *out, const json_t *document);
rt_status rt_write_sites(FILE *out, const json_t *document);

#endif
