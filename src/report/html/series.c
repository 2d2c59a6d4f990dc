/* A line for each result: an audit's error over the run, or a sweep's against the leaf count. */
#include "report/html/axes.h"
#include "report/html/figures.h"
#include "report/html/markup.h"

#include "report/layout.h"

enum { HEIGHT = 340, LEGEND_WIDTH = 290, MOST_SERIES = 6 };

/* Exact sums have no place on a logarithmic axis, so they are drawn at this. */
#define LEAST_ULPS 0.01

typedef struct point {
    double x, y; /* in an audit, x is the share of the run */
} point;

static const json_t *points_of(const json_t *result) {
    return rt_get(result,
                  rt_get(result, RT_KEY(site)) ? RT_KEY(max_ulps_over_time) : RT_KEY(sizes));
}

static point point_at(const json_t *result, size_t index) {
    const json_t *item = json_array_get(points_of(result), index);
    if (!rt_get(result, RT_KEY(site)))
        return (point){rt_get_number(item, RT_KEY(leaves)),
                       rt_get_number(item, RT_KEY(measured_rms))};
    return (point){((double)index + 0.5) / (double)json_array_size(points_of(result)),
                   json_is_number(item) ? fmax(json_number_value(item), LEAST_ULPS) : NAN};
}

static void draw_one(FILE *out, const rt_axis *x, const rt_axis *y, const json_t *result,
                     size_t number) {
    bool over_time = rt_get(result, RT_KEY(site));
    rt_phrase name = rt_cell_text(
        result, &(rt_column){"", RT_KEY(name), over_time ? RT_STYLE_SITE : RT_STYLE_TEXT});
    fprintf(out, "<g stroke=\"%s\" fill=\"%s\">", rt_series_colour(number),
            rt_series_colour(number));
    point before = {NAN, NAN};
    for (size_t i = 0; i < json_array_size(points_of(result)); i++) {
        point p = point_at(result, i);
        if (!rt_is_plottable(p.x) || !rt_is_plottable(p.y))
            continue;
        point at = {over_time ? x->from + p.x * (x->to - x->from) : rt_axis_at(x, p.x),
                    rt_axis_at(y, p.y)};
        if (!isnan(before.x))
            fprintf(out, "<path d=\"M%.1f %.1fL%.1f %.1f\"/>", before.x, before.y, at.x, at.y);
        fprintf(out, "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"2.5\"", at.x, at.y);
        rt_svg_close_with_tip(out, "circle", rt_phrase_of("%.200s: %.3g", name.text, p.y).text);
        before = at;
    }
    fprintf(out, "<circle cx=\"%.1f\" cy=\"%zu\" r=\"4\"/></g>\n", x->to + 20, 40 + 20 * number);
    rt_svg_label(out, x->to + 30, 44 + 20 * (double)number, "start", name.text, 33);
}

/* Time is linear, unlike the other axes, and is marked at each quarter of the run. */
static void draw_time_axis(FILE *out, const rt_axis *x, const rt_axis *y, const json_t *document) {
    double seconds = rt_get_number(rt_get(document, RT_KEY(environment)), RT_KEY(seconds));
    for (int quarter = 0; quarter <= 4; quarter++)
        rt_svg_label(out, x->from + quarter * (x->to - x->from) / 4, y->from + 18, "middle",
                     rt_phrase_of("%.3g s", quarter * seconds / 4).text, 12);
}

void rt_draw_series(FILE *out, const json_t *document) {
    bool audit = rt_text_is(document, RT_KEY(command), "audit");
    if (!audit && !rt_text_is(document, RT_KEY(command), "sweep"))
        return;
    const json_t *results = rt_get(document, RT_KEY(results));
    rt_axis x = rt_axis_between(70, RT_FIGURE_WIDTH - LEGEND_WIDTH);
    rt_axis y = rt_axis_between(HEIGHT - 44, 26);
    RT_EACH (result, results)
        for (size_t i = 0; result_index < MOST_SERIES && i < json_array_size(points_of(result));
             i++) {
            rt_axis_cover(&x, point_at(result, i).x);
            rt_axis_cover(&y, point_at(result, i).y);
        }
    if (isnan(y.low))
        return;
    rt_html_element(out, "h2",
                    audit ? "Error over the run, at the worst sites" : "Error against size");
    rt_svg_open(out, "series", RT_FIGURE_WIDTH, HEIGHT);
    rt_draw_y_axis(out, &x, &y,
                   audit ? "largest sampled error in ulps; exact sums are drawn at 0.01"
                         : "measured RMS error");
    if (audit)
        draw_time_axis(out, &x, &y, document);
    else
        rt_draw_x_axis(out, &x, &y, "leaves");
    RT_EACH (result, results)
        if (result_index < MOST_SERIES)
            draw_one(out, &x, &y, result, result_index);
    fputs("</svg>\n", out);
}
