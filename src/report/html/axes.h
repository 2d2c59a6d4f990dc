/* The logarithmic axes that the SVG figures share. */
#ifndef RT_REPORT_HTML_AXES_H
#define RT_REPORT_HTML_AXES_H

#include <math.h>
#include <stdbool.h>
#include <stdio.h>

/* A figure makes an axis with rt_axis_between, shows it every value with rt_axis_cover, and only
 * then asks rt_axis_at where to draw them. */
typedef struct rt_axis {
    double from, to;  /* the pixels at its low end and its high end */
    double low, high; /* the least and the greatest value covered; NaN until there is one */
} rt_axis;

static inline rt_axis rt_axis_between(double from, double to) {
    return (rt_axis){from, to, NAN, NAN};
}

static inline bool rt_is_plottable(double value) {
    return value > 0 && isfinite(value);
}

/* Widens the range to hold the value, if that is plottable. */
void rt_axis_cover(rt_axis *axis, double value);

/* The pixel at which the value stands. */
double rt_axis_at(const rt_axis *axis, double value);

/* Both draw grid lines that reach across the other axis, their values, and the title. */
void rt_draw_x_axis(FILE *out, const rt_axis *x, const rt_axis *y, const char *title);
void rt_draw_y_axis(FILE *out, const rt_axis *x, const rt_axis *y, const char *title);

#endif
