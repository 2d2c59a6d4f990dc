/* The figure of `tune`: time against error for every candidate, both as multiples of the default's.
 * Each range of message sizes has a panel, and all panels have the same axes. */
#include "report/html/axes.h"
#include "report/html/figures.h"
#include "report/html/markup.h"

#include <string.h>

/* The labels stand in a column to the right of the plot, one below the other, so that none can
 * cover another or a point. */
enum { WIDTH = 470, HEIGHT = 280, PLOT_RIGHT = 290, LABEL_LEFT = 306, LABEL_HEIGHT = 15 };
enum { PLOT_TOP = 30, PLOT_BOTTOM = HEIGHT - 44, MOST_LABELS = (HEIGHT - PLOT_TOP) / LABEL_HEIGHT };

typedef struct plot {
    FILE *out;
    rt_axis x, y;
    double budget; /* the greatest time ratio that the goal allows; NaN if it has none */
} plot;

static double time_of(const json_t *point) {
    return rt_get_number(point, RT_KEY(time_ratio));
}

static double error_of(const json_t *point) {
    return rt_get_number(point, RT_KEY(error_ratio));
}

static bool is_same_call(const json_t *a, const json_t *b) {
    static const char *const keys[] = {RT_KEY(collective), RT_KEY(ranks), RT_KEY(type),
                                       RT_KEY(count)};
    bool same = true;
    for (size_t i = 0; i < RT_LENGTH(keys); i++)
        same &= json_equal(rt_get(a, keys[i]), rt_get(b, keys[i])) != 0;
    return same;
}

/* Keeps the points in the order in which they stand from the top down. */
static void insert_point(json_t *points, json_t *point) {
    size_t at = 0;
    while (error_of(json_array_get(points, at)) >= error_of(point))
        at++;
    if (rt_is_plottable(time_of(point)) && error_of(point) >= 0)
        json_array_insert(points, at, point);
}

/* A panel shows a range. A result from before there were ranges has one for each decision. */
static json_t *points_of(const json_t *document, const json_t *panel) {
    json_t *points = json_array();
    RT_EACH (point, rt_get(panel, RT_KEY(candidates)))
        insert_point(points, point);
    RT_EACH (result, rt_get(document, RT_KEY(results))) {
        RT_EACH (point, rt_get(result, RT_KEY(sizes)))
            if (is_same_call(point, panel))
                insert_point(points, point);
    }
    return points;
}

/* An error of zero has no place on a logarithmic axis, so it is drawn at the bottom. */
static double height_of(const plot *p, const json_t *point) {
    return rt_is_plottable(error_of(point)) ? rt_axis_at(&p->y, error_of(point)) : p->y.from;
}

static bool is_advised(const json_t *panel, const json_t *point) {
    const char *name = rt_get_text(point, RT_KEY(name));
    return rt_text_is(panel, RT_KEY(choice), name) ||
           rt_text_is(panel, RT_KEY(library_choice), name);
}

static bool is_default(const json_t *point) {
    return rt_text_is(point, RT_KEY(name), "library");
}

static bool is_on_front(const json_t *point) {
    return json_is_true(rt_get(point, RT_KEY(pareto)));
}

static const char *colour_of(const json_t *panel, const json_t *point) {
    if (is_advised(panel, point))
        return "#d55e00";
    return is_on_front(point) ? "#0072b2" : "#aab";
}

static void draw_point(const plot *p, const json_t *panel, const json_t *point) {
    double across = rt_axis_at(&p->x, time_of(point));
    double low = rt_get_item(point, RT_KEY(error_ratio_interval), 0);
    double high = rt_get_item(point, RT_KEY(error_ratio_interval), 1);
    if (rt_is_plottable(low) && rt_is_plottable(high))
        fprintf(p->out, "<path class=\"whisker\" d=\"M%.1f %.1fV%.1f\"/>", across,
                fmin(rt_axis_at(&p->y, low), p->y.from), fmax(rt_axis_at(&p->y, high), p->y.to));
    fprintf(p->out,
            "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"%d\" fill=\"%s\" stroke=\"%s\" stroke-width=\"2\"",
            across, height_of(p, point), is_advised(panel, point) ? 6 : 4, colour_of(panel, point),
            is_default(point) ? "#111" : "none");
    rt_svg_close_with_tip(p->out, "circle",
                          rt_phrase_of("%s: %.2fx the time, %.2fx the error",
                                       rt_get_text(point, RT_KEY(name)), time_of(point),
                                       error_of(point))
                              .text);
}

/* A label stands level with its point, unless the labels above or below it leave no room there. */
static void draw_labels(const plot *p, const json_t *panel, const json_t *points) {
    const json_t *labelled[MOST_LABELS];
    size_t count = 0;
    RT_EACH (point, points)
        if (count < MOST_LABELS &&
            (is_default(point) || is_advised(panel, point) || is_on_front(point)))
            labelled[count++] = point;
    double level = PLOT_TOP - LABEL_HEIGHT;
    for (size_t i = 0; i < count; i++) {
        double up = height_of(p, labelled[i]);
        double lowest = HEIGHT - (double)(count - i) * LABEL_HEIGHT;
        level = fmin(fmax(up, level + LABEL_HEIGHT), lowest);
        fprintf(p->out, "<path class=\"leader\" d=\"M%.1f %.1fH%dL%d %.1f\"/>",
                rt_axis_at(&p->x, time_of(labelled[i])), up, PLOT_RIGHT, LABEL_LEFT - 3, level);
        rt_svg_label(p->out, LABEL_LEFT, level + 4, "start",
                     is_default(labelled[i]) ? "default" : rt_get_text(labelled[i], RT_KEY(name)),
                     26);
    }
}

static rt_phrase caption_of(const json_t *panel) {
    double least =
        fmin(rt_get_item(panel, RT_KEY(byte_range), 0), rt_get_number(panel, RT_KEY(bytes)));
    double most = rt_get_item(panel, RT_KEY(byte_range), 1);
    rt_phrase caption = rt_phrase_of("%s of %.0f", rt_get_text(panel, RT_KEY(collective)), least);
    if (most > least)
        rt_phrase_append(&caption, " to %.0f", most);
    rt_phrase_append(&caption, " bytes on %.0f ranks", rt_get_number(panel, RT_KEY(ranks)));
    return caption;
}

static void draw_panel(const plot *p, const json_t *panel, const json_t *points) {
    fputs("<figure>", p->out);
    rt_html_element(p->out, "figcaption", caption_of(panel).text);
    rt_svg_open(p->out, "front", WIDTH, HEIGHT);
    if (rt_is_plottable(p->budget))
        fprintf(p->out, "<path class=\"budget\" d=\"M%.1f %dH%.1fV%dH%.1fZ\"/>", p->x.from,
                PLOT_TOP, fmin(rt_axis_at(&p->x, p->budget), p->x.to), PLOT_BOTTOM, p->x.from);
    rt_draw_x_axis(p->out, &p->x, &p->y, "time, over the default's");
    rt_draw_y_axis(p->out, &p->x, &p->y, "error, over the default's");
    draw_labels(p, panel, points);
    RT_EACH (point, points)
        if (!is_advised(panel, point))
            draw_point(p, panel, point);
    RT_EACH (point, points) /* last, so that they lie on top */
        if (is_advised(panel, point))
            draw_point(p, panel, point);
    fputs("</svg></figure>\n", p->out);
}

void rt_draw_fronts(FILE *out, const json_t *document) {
    const json_t *ranges = rt_get(document, RT_KEY(ranges));
    const json_t *panels = ranges ? ranges : rt_get(document, RT_KEY(decisions));
    RT_OWNED_BY(json_t) *points_by_panel = json_array();
    plot p = {out, rt_axis_between(50, PLOT_RIGHT), rt_axis_between(PLOT_BOTTOM, PLOT_TOP),
              1 + rt_get_number(document, RT_KEY(max_slowdown))};
    RT_EACH (panel, panels) {
        json_t *points = points_of(document, panel);
        json_array_append_new(points_by_panel, points);
        RT_EACH (point, points) {
            rt_axis_cover(&p.x, time_of(point));
            rt_axis_cover(&p.y, error_of(point));
        }
    }
    if (isnan(p.x.low) || isnan(p.y.low))
        return;
    fputs(
        "<h2>Time against error</h2>\n<p class=\"key\">Lower and further left is better. "
        "<b style=\"color:#d55e00\">●</b> advised <b style=\"color:#0072b2\">●</b> nothing is "
        "both faster and more accurate <b style=\"color:#aab\">●</b> beaten; point at one for its "
        "name. The bars are 95% intervals.",
        out);
    if (rt_is_plottable(p.budget))
        fputs(" The shaded part is within the time that you allowed.", out);
    fputs("</p>\n", out);
    RT_EACH (points, points_by_panel)
        if (json_array_size(points) > 0)
            draw_panel(&p, json_array_get(panels, points_index), points);
}
