#include "report/drawing.h"

#include <math.h>

/* The scale of colours goes no lower than this fraction of the greatest share. */
#define LEAST_FRACTION 1e-4

rt_status rt_drawing_read(const json_t *entry, rt_drawing *drawing) {
    *drawing = (rt_drawing){.shares = rt_get(entry, RT_KEY(shares)),
                            .levels = rt_get(entry, RT_KEY(levels)),
                            .least_share = NAN,
                            .greatest_share = NAN};
    RT_TRY(rt_tree_from_newick(rt_get_text(entry, RT_KEY(newick)), &drawing->tree));
    for (size_t j = 0; j + 1 < drawing->tree->leaves; j++) {
        drawing->least_share = fmin(drawing->least_share, rt_drawing_share(drawing, j));
        drawing->greatest_share = fmax(drawing->greatest_share, rt_drawing_share(drawing, j));
    }
    drawing->least_share = fmax(drawing->least_share, LEAST_FRACTION * drawing->greatest_share);
    return rt_tree_spans(drawing->tree, &drawing->spans);
}

void rt_drawing_clear(rt_drawing *drawing) {
    rt_tree_free(drawing->tree);
    free(drawing->spans);
}

double rt_drawing_share(const rt_drawing *drawing, size_t j) {
    const json_t *share = json_array_get(drawing->shares, j);
    return json_is_number(share) ? json_number_value(share) : NAN;
}

const char *rt_drawing_level(const rt_drawing *drawing, size_t j) {
    const char *level = json_string_value(json_array_get(drawing->levels, j));
    return level ? level : "";
}

rt_phrase rt_drawing_colour(const rt_drawing *drawing, double share) {
    /* Blue, amber and red, which stand at the places 0, 1 and 2. */
    static const double stops[3][3] = {{126, 176, 213}, {232, 168, 56}, {178, 24, 43}};
    if (isnan(share))
        return rt_phrase_of("#556070");
    double place =
        2 * log(share / drawing->least_share) / log(drawing->greatest_share / drawing->least_share);
    place = share >= drawing->greatest_share ? 2 : fmin(fmax(place, 0), 2);
    size_t low = place >= 1;
    rt_phrase colour = {"#"};
    for (size_t channel = 0; channel < 3; channel++)
        rt_phrase_append(
            &colour, "%02x",
            (unsigned)(stops[low][channel] +
                       (place - (double)low) * (stops[low + 1][channel] - stops[low][channel])));
    return colour;
}
