/* Which tree serves which message sizes, a band for each algorithm. */
#include "report/html/axes.h"
#include "report/html/figures.h"
#include "report/html/markup.h"

/* In pixels. A range needs ROOM_FOR_TEXT to be described, and ROOM_FOR_LETTER to show its
 * letter. */
enum {
    LABEL_WIDTH = 210,
    BAND_HEIGHT = 40,
    ROOM_FOR_TEXT = 60,
    ROOM_FOR_LETTER = 16,
    CHARACTER_WIDTH = 7
};

/* A range reaches up to the message size of the next element count. */
static double end_of(const json_t *range) {
    return rt_get_item(range, RT_KEY(bytes), 1) * (1 + 1 / rt_get_item(range, RT_KEY(counts), 1));
}

static void draw_range(FILE *out, const rt_axis *x, double top, const json_t *range) {
    if (!rt_is_plottable(rt_get_item(range, RT_KEY(bytes), 0)) || !rt_is_plottable(end_of(range)))
        return;
    double left = rt_axis_at(x, rt_get_item(range, RT_KEY(bytes), 0));
    double width = fmax(rt_axis_at(x, end_of(range)) - left, 1);
    const char *label = rt_get_text(range, RT_KEY(label));
    bool is_verified = rt_text_is(range, RT_KEY(verdict), rt_verdict_names[RT_VERIFIED]);
    rt_phrase text = rt_phrase_of(
        "%s %s", label, rt_get_text(range, is_verified ? RT_KEY(shape) : RT_KEY(verdict)));
    if (rt_get_number(range, RT_KEY(distinct_trees)) > 1)
        rt_phrase_append(&text, " ×%.0f", rt_get_number(range, RT_KEY(distinct_trees)));
    rt_phrase_append(&text, ", from count %.0f", rt_get_item(range, RT_KEY(counts), 0));
    fprintf(out,
            "<rect class=\"band\" x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"30\" fill=\"%s\"",
            left, top, width, *label ? rt_series_colour((size_t)(*label - 'A')) : "#888");
    rt_svg_close_with_tip(
        out, "rect",
        rt_phrase_of("%s to %.0f", text.text, rt_get_item(range, RT_KEY(counts), 1)).text);
    if (width > ROOM_FOR_TEXT)
        rt_svg_label(out, left + 5, top + 19, "start", text.text,
                     (int)(width / CHARACTER_WIDTH) - 1);
    else if (width > ROOM_FOR_LETTER)
        rt_svg_label(out, left + 5, top + 19, "start", label, 2);
}

void rt_draw_size_maps(FILE *out, const json_t *document) {
    rt_axis x = rt_axis_between(LABEL_WIDTH, RT_FIGURE_WIDTH - 10);
    const json_t *results = rt_get(document, RT_KEY(results));
    RT_EACH (result, results) {
        RT_EACH (range, rt_get(result, RT_KEY(size_map))) {
            rt_axis_cover(&x, rt_get_item(range, RT_KEY(bytes), 0));
            rt_axis_cover(&x, end_of(range));
        }
    }
    if (isnan(x.low))
        return;
    rt_axis y = rt_axis_between((double)json_array_size(results) * BAND_HEIGHT, 0);
    fputs("<h2>Trees by message size</h2>\n<p class=\"key\">Within one band, a letter stands for "
          "one tree.</p>\n",
          out);
    rt_svg_open(out, "sizes", RT_FIGURE_WIDTH, y.from + 42);
    rt_draw_x_axis(out, &x, &y, "bytes");
    RT_EACH (result, results) {
        double top = 4 + (double)result_index * BAND_HEIGHT;
        rt_svg_label(out, LABEL_WIDTH, top + 19, "end", rt_get_text(result, RT_KEY(name)), 30);
        RT_EACH (range, rt_get(result, RT_KEY(size_map)))
            draw_range(out, &x, top, range);
    }
    fputs("</svg>\n", out);
}
