/* The figure of `tune`: time against error for every candidate, with a panel for each message size.
 * A line joins the Pareto front, the candidates that no other beats in both. */
#include "report/html/axes.h"
#include "report/html/figures.h"
#include "report/html/markup.h"

enum { WIDTH = 470, HEIGHT = 300, LABEL_HEIGHT = 14 };

static double microseconds(const json_t *point) {
    return 1e6 * rt_get_number(point, RT_KEY(latency));
}

static bool is_same_call(const json_t *a, const json_t *b) {
    static const char *const keys[] = {RT_KEY(collective), RT_KEY(ranks), RT_KEY(type),
                                       RT_KEY(count)};
    bool same = true;
    for (size_t i = 0; i < RT_LENGTH(keys); i++)
        same &= json_equal(rt_get(a, keys[i]), rt_get(b, keys[i])) != 0;
    return same;
}

/* Every candidate's measurement of the call that the decision is about, fastest first. */
static json_t *points_of(const json_t *document, const json_t *decision) {
    json_t *points = json_array();
    RT_EACH (result, rt_get(document, RT_KEY(results))) {
        RT_EACH (point, rt_get(result, RT_KEY(sizes))) {
            size_t at = 0;
            while (microseconds(json_array_get(points, at)) < microseconds(point))
                at++;
            if (is_same_call(point, decision) && rt_is_plottable(microseconds(point)))
                json_array_insert(points, at, point);
        }
    }
    return points;
}

/* An error of zero has no place on a logarithmic axis, so it is drawn at the bottom. */
static double height_of(const rt_axis *y, const json_t *point) {
    double error = rt_get_number(point, RT_KEY(measured_rms));
    return rt_is_plottable(error) ? rt_axis_at(y, error) : y->from;
}

static const char *colour_of(bool chosen, bool on_front) {
    if (chosen)
        return "#d55e00";
    return on_front ? "#0072b2" : "#aab";
}

/* The library's default is labelled, and so is the front. A label that would overlap the one before
 * it is left out, unless it is the choice's. */
static void draw_points(FILE *out, const rt_axis *x, const rt_axis *y, const json_t *points,
                        const json_t *decision) {
    double latest_label = -INFINITY;
    RT_EACH (point, points) {
        const char *name = rt_get_text(point, RT_KEY(name));
        bool chosen = rt_text_is(decision, RT_KEY(choice), name);
        bool is_default = rt_text_is(point, RT_KEY(name), "library");
        bool on_front = json_is_true(rt_get(point, RT_KEY(pareto)));
        double across = rt_axis_at(x, microseconds(point));
        double up = height_of(y, point);
        double low = 1e6 * rt_get_item(point, RT_KEY(latency_interval), 0);
        double high = 1e6 * rt_get_item(point, RT_KEY(latency_interval), 1);
        if (rt_is_plottable(low) && rt_is_plottable(high))
            fprintf(out, "<path class=\"whisker\" d=\"M%.1f %.1fH%.1f\"/>", rt_axis_at(x, low), up,
                    rt_axis_at(x, high));
        fprintf(
            out,
            "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"%d\" fill=\"%s\" stroke=\"%s\" stroke-width=\"2\"",
            across, up, chosen ? 6 : 4, colour_of(chosen, on_front), is_default ? "#111" : "none");
        rt_svg_close_with_tip(out, "circle",
                              rt_phrase_of("%s: %.3g µs, RMS error %.3g", name, microseconds(point),
                                           rt_get_number(point, RT_KEY(measured_rms)))
                                  .text);
        if (!is_default && (!on_front || (fabs(up - latest_label) < LABEL_HEIGHT && !chosen)))
            continue;
        bool leftwards = across > (x->from + x->to) / 2;
        rt_svg_label(out, across + (leftwards ? -8 : 8), up + (is_default ? 17 : -8),
                     leftwards ? "end" : "start", is_default ? "default" : name, 28);
        if (!is_default)
            latest_label = up;
    }
}

static void draw_panel(FILE *out, const json_t *document, const json_t *decision) {
    RT_OWNED_BY(json_t) *points = points_of(document, decision);
    rt_axis x = rt_axis_between(70, WIDTH - 14);
    rt_axis y = rt_axis_between(HEIGHT - 50, 44);
    RT_EACH (point, points) {
        rt_axis_cover(&x, microseconds(point));
        rt_axis_cover(&x, 1e6 * rt_get_item(point, RT_KEY(latency_interval), 0));
        rt_axis_cover(&x, 1e6 * rt_get_item(point, RT_KEY(latency_interval), 1));
        rt_axis_cover(&y, rt_get_number(point, RT_KEY(measured_rms)));
    }
    rt_svg_open(out, "front", WIDTH, HEIGHT);
    rt_draw_x_axis(out, &x, &y, "latency, µs");
    rt_draw_y_axis(out, &x, &y,
                   rt_phrase_of("RMS error: %s of %.0f bytes on %.0f ranks",
                                rt_get_text(decision, RT_KEY(collective)),
                                rt_get_number(decision, RT_KEY(bytes)),
                                rt_get_number(decision, RT_KEY(ranks)))
                       .text);
    fputs("<polyline class=\"front-line\" points=\"", out);
    RT_EACH (point, points)
        if (json_is_true(rt_get(point, RT_KEY(pareto))))
            fprintf(out, "%.1f,%.1f ", rt_axis_at(&x, microseconds(point)), height_of(&y, point));
    fputs("\"/>\n", out);
    draw_points(out, &x, &y, points, decision);
    fputs("</svg>\n", out);
}

void rt_draw_fronts(FILE *out, const json_t *document) {
    RT_EACH (decision, rt_get(document, RT_KEY(decisions))) {
        if (decision_index == 0)
            fputs("<h2>Time against error</h2>\n<p class=\"key\"><b style=\"color:#d55e00\">●</b> "
                  "the choice <b style=\"color:#0072b2\">●</b> "
                  "on the Pareto front <b style=\"color:#aab\">●</b> beaten; point at one for its "
                  "name</p>\n",
                  out);
        draw_panel(out, document, decision);
    }
}
