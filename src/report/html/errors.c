/* Predicted against measured error, a line for each result. */
#include "report/html/axes.h"
#include "report/html/figures.h"
#include "report/html/markup.h"

#include "report/layout.h"

enum { LABEL_WIDTH = 270, LINE_HEIGHT = 26, MOST_LINES = 40 };

/* An audit's prediction is for the sums that it recorded, so it is compared with their error. */
static double measured_of(const json_t *result) {
    return rt_get_number(result, rt_get(result, RT_KEY(site)) ? RT_KEY(recorded_rms)
                                                              : RT_KEY(measured_rms));
}

static bool has_line(const json_t *result) {
    return rt_is_plottable(measured_of(result)) ||
           rt_is_plottable(rt_get_number(result, RT_KEY(predicted_rms_constant_nu)));
}

/* `kind` is the mark's CSS class, and `outline` its SVG path from the value's point. */
static void draw_mark(FILE *out, const rt_axis *x, double y, double value, const char *kind,
                      const char *outline) {
    if (!rt_is_plottable(value))
        return;
    fprintf(out, "<path class=\"%s\" d=\"M%.1f %.1f%s\"", kind, rt_axis_at(x, value), y, outline);
    rt_svg_close_with_tip(out, "path", rt_phrase_of("%s: %.3g", kind, value).text);
}

static void draw_line(FILE *out, const rt_axis *x, double y, const json_t *result) {
    double low = rt_get_item(result, RT_KEY(measured_rms_interval), 0);
    double high = rt_get_item(result, RT_KEY(measured_rms_interval), 1);
    rt_style style = rt_get(result, RT_KEY(site)) ? RT_STYLE_SITE : RT_STYLE_TEXT;
    rt_phrase name = rt_cell_text(result, &(rt_column){"", RT_KEY(name), style});
    rt_svg_label(out, LABEL_WIDTH - 10, y + 4, "end", name.text, 32);
    if (rt_is_plottable(low) && rt_is_plottable(high))
        fprintf(out, "<path class=\"interval\" d=\"M%.1f %.1fH%.1f\"/>", rt_axis_at(x, low), y,
                rt_axis_at(x, high));
    draw_mark(out, x, y, rt_get_number(result, RT_KEY(predicted_rms_constant_nu)), "constant",
              "m0 -7v14");
    draw_mark(out, x, y, rt_get_number(result, RT_KEY(predicted_rms)), "predicted",
              "m0 -8l8 8l-8 8l-8 -8z");
    draw_mark(out, x, y, measured_of(result), "measured", "m-4 0a4 4 0 1 0 8 0a4 4 0 1 0 -8 0");
}

void rt_draw_errors(FILE *out, const json_t *document) {
    if (rt_get(document, RT_KEY(decisions))) /* fronts.c draws the errors of `tune` */
        return;
    rt_axis x = rt_axis_between(LABEL_WIDTH, RT_FIGURE_WIDTH - 30);
    double lines = 0;
    RT_EACH (result, rt_get(document, RT_KEY(results))) {
        const double values[] = {measured_of(result), rt_get_number(result, RT_KEY(predicted_rms)),
                                 rt_get_number(result, RT_KEY(predicted_rms_constant_nu)),
                                 rt_get_item(result, RT_KEY(measured_rms_interval), 0),
                                 rt_get_item(result, RT_KEY(measured_rms_interval), 1)};
        for (size_t i = 0; i < RT_LENGTH(values) && result_index < MOST_LINES; i++)
            rt_axis_cover(&x, values[i]);
        lines += has_line(result) && result_index < MOST_LINES;
    }
    if (lines == 0)
        return;
    rt_axis y = rt_axis_between(lines * LINE_HEIGHT + 6, 0);
    fputs("<h2>Predicted and measured error</h2>\n<p class=\"key\"><b "
          "style=\"color:#0072b2\">●</b> measured, with its 95% interval "
          "<b style=\"color:#d55e00\">◇</b> predicted with the calibrated ν <b>|</b> with the "
          "constant ν</p>\n",
          out);
    rt_svg_open(out, "errors", RT_FIGURE_WIDTH, y.from + 42);
    rt_draw_x_axis(out, &x, &y, "RMS error");
    lines = 0;
    RT_EACH (result, rt_get(document, RT_KEY(results)))
        if (has_line(result) && result_index < MOST_LINES)
            draw_line(out, &x, 16 + LINE_HEIGHT * lines++, result);
    fputs("</svg>\n", out);
}
