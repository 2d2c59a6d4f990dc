#include "report/html/axes.h"

#include "report/html/markup.h"

void rt_axis_cover(rt_axis *axis, double value) {
    if (!rt_is_plottable(value))
        return;
    axis->low = fmin(axis->low, value);
    axis->high = fmax(axis->high, value);
}

/* The room beyond the values at each end, in decades. */
static double margin(const rt_axis *axis) {
    return fmax(0.05 * (log10(axis->high) - log10(axis->low)), 0.01);
}

double rt_axis_at(const rt_axis *axis, double value) {
    double low = log10(axis->low) - margin(axis);
    double high = log10(axis->high) + margin(axis);
    return axis->from + (axis->to - axis->from) * (log10(value) - low) / (high - low);
}

enum { MOST_TICKS = 16, X_TICK_PIXELS = 70, Y_TICK_PIXELS = 36 };

/* An axis that spans fewer decades than this has too few powers of ten to be marked by them. */
#define SHORT_AXIS_DECADES 0.7

/* Rounds up to 2, 5 or 10 times a power of ten. */
static double round_step(double rough) {
    double decade = pow(10, floor(log10(rough)));
    if (rough > 5 * decade)
        return 10 * decade;
    return rough > 2 * decade ? 5 * decade : 2 * decade;
}

/* Ticks at the multiples of a round step, from 10^low to 10^high. There is room for about
 * `room`. */
static size_t find_even_ticks(double low, double high, double room, double *ticks) {
    double step = round_step((pow(10, high) - pow(10, low)) / room);
    double first = ceil(pow(10, low) / step);
    size_t count = 0;
    for (; count < MOST_TICKS && (first + (double)count) * step <= pow(10, high); count++)
        ticks[count] = (first + (double)count) * step;
    return count;
}

/* Ticks at powers of ten. Some are skipped if room is short, and their 2s and 5s added if it is
 * ample. */
static size_t find_decade_ticks(double low, double high, double room, double *ticks) {
    static const double mantissas[] = {1, 2, 5};
    int stride = isfinite(high - low) ? (int)ceil((high - low) / room) : 0;
    if (stride == 0)
        return 0;
    size_t per_decade = 3 * (high - low) <= room + 1 ? RT_LENGTH(mantissas) : 1;
    size_t count = 0;
    for (int exponent = (int)floor(low); exponent <= high; exponent += stride)
        for (size_t i = 0; i < per_decade && count < MOST_TICKS; i++)
            if (exponent + log10(mantissas[i]) >= low && exponent + log10(mantissas[i]) <= high)
                ticks[count++] = mantissas[i] * pow(10, exponent);
    return count;
}

/* Picks round values to mark on the axis, and returns how many. */
static size_t find_ticks(const rt_axis *axis, double pixels_apart, double *ticks) {
    double low = log10(axis->low) - margin(axis);
    double high = log10(axis->high) + margin(axis);
    double room = fmin(fabs(axis->to - axis->from) / pixels_apart, MOST_TICKS - 2);
    if (high - low < SHORT_AXIS_DECADES)
        return find_even_ticks(low, high, room, ticks);
    return find_decade_ticks(low, high, room, ticks);
}

static void draw_grid_line(FILE *out, double x1, double y1, double x2, double y2) {
    fprintf(out, "<path class=\"grid\" d=\"M%.1f %.1fL%.1f %.1f\"/>", x1, y1, x2, y2);
}

void rt_draw_x_axis(FILE *out, const rt_axis *x, const rt_axis *y, const char *title) {
    double ticks[MOST_TICKS];
    for (size_t i = find_ticks(x, X_TICK_PIXELS, ticks); i-- > 0;) {
        draw_grid_line(out, rt_axis_at(x, ticks[i]), y->from, rt_axis_at(x, ticks[i]), y->to);
        rt_svg_label(out, rt_axis_at(x, ticks[i]), y->from + 16, "middle",
                     rt_phrase_of("%.4g", ticks[i]).text, 12);
    }
    rt_svg_label(out, (x->from + x->to) / 2, y->from + 34, "middle", title, 120);
}

void rt_draw_y_axis(FILE *out, const rt_axis *x, const rt_axis *y, const char *title) {
    double ticks[MOST_TICKS];
    for (size_t i = find_ticks(y, Y_TICK_PIXELS, ticks); i-- > 0;) {
        draw_grid_line(out, x->from, rt_axis_at(y, ticks[i]), x->to, rt_axis_at(y, ticks[i]));
        rt_svg_label(out, x->from - 6, rt_axis_at(y, ticks[i]) + 4, "end",
                     rt_phrase_of("%.4g", ticks[i]).text, 12);
    }
    rt_svg_label(out, 4, 14, "start", title, 120);
}
