/* The figure of `sensitivity`: how far each run moved each watched value. A value is a line, and a
 * run is a dot on it. Run 0 is the baseline. */
#include "report/html/axes.h"
#include "report/html/figures.h"
#include "report/html/markup.h"

enum { LABEL_WIDTH = 270, UNMOVED_AT = LABEL_WIDTH + 25, LINE_HEIGHT = 30, MOST_LINES = 30 };

/* The run's distance from the baseline, as a share of the baseline unless that is zero. */
static double move_of(const json_t *result, size_t run) {
    double baseline = rt_get_number(result, RT_KEY(baseline));
    return fabs(rt_get_item(result, RT_KEY(values), run) - baseline) /
           (baseline == 0 ? 1 : fabs(baseline));
}

/* The index of its colour in the key: plain, exact, varied rounding, or another split. */
static size_t series_of(const json_t *run) {
    if (rt_text_is(run, RT_KEY(varies), rt_mover_names[RT_RANKS]) ||
        rt_text_is(run, RT_KEY(varies), rt_mover_names[RT_THREADS]))
        return 3;
    if (rt_get(run, RT_KEY(seed)))
        return 2;
    return rt_text_is(run, RT_KEY(name), "exact") ? 1 : 0;
}

static void draw_line(FILE *out, const rt_axis *x, double y, const json_t *result,
                      const json_t *runs) {
    size_t run_count = json_array_size(rt_get(result, RT_KEY(values)));
    rt_svg_label(out, LABEL_WIDTH - 10, y + 4, "end", rt_get_text(result, RT_KEY(name)), 32);
    for (size_t run = 1; run < run_count; run++) {
        double move = move_of(result, run);
        if (!isfinite(move))
            continue;
        fprintf(out, "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"4\" fill=\"%s\" fill-opacity=\".75\"",
                move > 0 ? rt_axis_at(x, move) : UNMOVED_AT,
                y - 9 + 18 * (double)run / (double)run_count,
                rt_series_colour(series_of(json_array_get(runs, run))));
        rt_svg_close_with_tip(
            out, "circle",
            rt_phrase_of("%.60s: %s", rt_get_text(json_array_get(runs, run), RT_KEY(name)),
                         rt_phrase_of_double(rt_get_item(result, RT_KEY(values), run)).text)
                .text);
    }
}

void rt_draw_spreads(FILE *out, const json_t *document) {
    const json_t *results = rt_get(document, RT_KEY(results));
    size_t lines =
        rt_get(document, RT_KEY(run_log)) ? RT_MIN(json_array_size(results), MOST_LINES) : 0;
    if (lines == 0)
        return;
    rt_axis x = rt_axis_between(UNMOVED_AT + 50, RT_FIGURE_WIDTH - 30);
    rt_axis y = rt_axis_between((double)lines * LINE_HEIGHT + 6, 0);
    rt_axis_cover(&x, 1e-16);
    rt_axis_cover(&x, 1e-12);
    for (size_t i = 0; i < lines; i++)
        for (size_t run = 1;
             run < json_array_size(rt_get(json_array_get(results, i), RT_KEY(values))); run++)
            rt_axis_cover(&x, move_of(json_array_get(results, i), run));
    fprintf(out,
            "<h2>The spread</h2>\n<p class=\"key\"><b style=\"color:%s\">●</b> the other plain "
            "runs <b style=\"color:%s\">●</b> "
            "exact sums <b style=\"color:%s\">●</b> varied rounding",
            rt_series_colour(0), rt_series_colour(1), rt_series_colour(2));
    if (rt_get(document, RT_KEY(rank_counts)) || rt_get(document, RT_KEY(thread_counts)))
        fprintf(out, " <b style=\"color:%s\">●</b> other counts of ranks or threads",
                rt_series_colour(3));
    fputs("</p>\n", out);
    rt_svg_open(out, "spreads", RT_FIGURE_WIDTH, y.from + 42);
    rt_draw_x_axis(out, &x, &y, "distance from the baseline, as a share of it");
    rt_svg_label(out, UNMOVED_AT, y.from + 16, "middle", "none", 8);
    for (size_t i = 0; i < lines; i++)
        draw_line(out, &x, 18 + LINE_HEIGHT * (double)i, json_array_get(results, i),
                  rt_get(document, RT_KEY(run_log)));
    fputs("</svg>\n", out);
}
