/* The figure of `diff` and `sensitivity`: how two runs' difference grows from sum to sum. Rounding
 * shows as a slope and a fault as a step. */
#include "report/html/axes.h"
#include "report/html/figures.h"
#include "report/html/markup.h"

enum { HEIGHT = 360, MARKS_ON_THE_X_AXIS = 8 };
enum { DIFFERENCE_COLOUR, NAMED_COLOUR, BAND_COLOUR };

/* Equal sums have no place on a logarithmic axis, so they are drawn at this. */
#define LEAST_DIFFERENCE 1e-18

typedef struct plot {
    rt_axis x, y; /* x is linear, and only its pixels are used */
    double sums;
} plot;

static double x_of(const plot *p, double sum) {
    return p->x.from + (p->x.to - p->x.from) * (sum - 0.5) / p->sums;
}

/* A difference that is not finite stands at the top. */
static double y_of(const plot *p, double difference) {
    return isnan(difference) ? p->y.to : rt_axis_at(&p->y, fmax(difference, LEAST_DIFFERENCE));
}

static bool has_band(const json_t *point) {
    return !isnan(rt_get_item(point, RT_KEY(rounding), 1));
}

/* The outline runs along the greatest differences, and back along the least. */
static void draw_band(FILE *out, const plot *p, const json_t *curve) {
    size_t count = json_array_size(curve);
    fputs("<polygon class=\"rounding\" points=\"", out);
    for (size_t step = 0; step < 2 * count; step++) {
        bool is_outward = step < count;
        const json_t *point = json_array_get(curve, is_outward ? step : 2 * count - 1 - step);
        if (has_band(point))
            fprintf(out, "%.1f,%.1f ", x_of(p, rt_get_number(point, RT_KEY(sum))),
                    y_of(p, rt_get_item(point, RT_KEY(rounding), is_outward)));
    }
    fprintf(out, "\" fill=\"%s\" fill-opacity=\".25\" stroke=\"%s\" stroke-opacity=\".4\"",
            rt_series_colour(BAND_COLOUR), rt_series_colour(BAND_COLOUR));
    rt_svg_close_with_tip(out, "polygon", "the runs with varied rounding");
}

static void draw_point(FILE *out, const plot *p, const json_t *point) {
    bool is_named = json_is_true(rt_get(point, RT_KEY(is_named)));
    double difference = rt_get_number(point, RT_KEY(difference));
    fprintf(out, "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"%s\" fill=\"%s\"",
            x_of(p, rt_get_number(point, RT_KEY(sum))), y_of(p, difference), is_named ? "6" : "2.5",
            rt_series_colour(is_named ? NAMED_COLOUR : DIFFERENCE_COLOUR));
    rt_svg_close_with_tip(out, "circle",
                          rt_phrase_of("call %.0f of %.300s: %.1e",
                                       rt_get_number(point, RT_KEY(call)),
                                       rt_get_text(point, RT_KEY(name)), difference)
                              .text);
}

static void draw_x_axis(FILE *out, const plot *p) {
    double step = ceil(p->sums / MARKS_ON_THE_X_AXIS);
    for (int mark = 1; mark * step <= p->sums; mark++)
        rt_svg_label(out, x_of(p, mark * step), p->y.from + 18, "middle",
                     rt_phrase_of("%.0f", mark * step).text, 12);
    rt_svg_label(out, (p->x.from + p->x.to) / 2, p->y.from + 38, "middle",
                 "the compared calls of all sites, in the order in which they were made", 80);
}

static void write_key(FILE *out, const json_t *divergence, bool with_band) {
    const json_t *between = rt_get(divergence, RT_KEY(between));
    const char *first = json_string_value(json_array_get(between, 0));
    const char *second = json_string_value(json_array_get(between, 1));
    fprintf(out, "<h2>How the difference grows</h2>\n<p class=\"key\"><b style=\"color:%s\">●</b> ",
            rt_series_colour(DIFFERENCE_COLOUR));
    rt_html_text(out,
                 rt_phrase_of("%s against %s", first ? first : "A", second ? second : "B").text);
    fprintf(out, " <b style=\"color:%s\">●</b> ", rt_series_colour(NAMED_COLOUR));
    rt_html_text(out, rt_text_is(divergence, RT_KEY(kind), rt_divergence_kind_names[RT_ROUNDING])
                          ? "the first call to differ"
                          : "the call that is named above");
    if (with_band)
        fprintf(out, " <b style=\"color:%s\">■</b> the runs with varied rounding",
                rt_series_colour(BAND_COLOUR));
    fputs("</p>\n", out);
}

void rt_draw_divergence(FILE *out, const json_t *document) {
    const json_t *divergence = rt_get(document, RT_KEY(divergence));
    const json_t *curve = rt_get(divergence, RT_KEY(curve));
    plot p = {rt_axis_between(70, RT_FIGURE_WIDTH - 30), rt_axis_between(HEIGHT - 44, 26),
              rt_get_number(divergence, RT_KEY(sums_compared))};
    if (json_array_size(curve) == 0 || !(p.sums >= 1) ||
        rt_text_is(divergence, RT_KEY(kind), rt_divergence_kind_names[RT_SAME_SUMS]))
        return;
    bool with_band = false;
    rt_axis_cover(&p.y, LEAST_DIFFERENCE);
    rt_axis_cover(&p.y, 1e-12);
    RT_EACH (point, curve) {
        rt_axis_cover(&p.y, fmax(rt_get_number(point, RT_KEY(difference)), LEAST_DIFFERENCE));
        rt_axis_cover(&p.y, fmax(rt_get_item(point, RT_KEY(rounding), 1), LEAST_DIFFERENCE));
        with_band |= has_band(point);
    }
    write_key(out, divergence, with_band);
    rt_svg_open(out, "divergence", RT_FIGURE_WIDTH, HEIGHT);
    rt_draw_y_axis(out, &p.x, &p.y,
                   "difference, as a share of the sum's terms; equal sums are drawn at 1e-18");
    draw_x_axis(out, &p);
    if (with_band)
        draw_band(out, &p, curve);
    RT_EACH (point, curve)
        draw_point(out, &p, point);
    fputs("</svg>\n", out);
}
