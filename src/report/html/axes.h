/* The logarithmic axes that the SVG figures share. */
#ifndef RT_REPORT_HTML_AXES_H
#define RT_REPORT_HTML_AXES_H

#include <math.h>
#include <stdbool.h>
#include <stdio.h>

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

#endif
