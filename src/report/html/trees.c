/* Trees, with the root on top and the leaves along the bottom. Any number of leaves fits the width:
 * every addition is drawn, and those that have room get a badge with the level that they cross. */
#include "report/html/figures.h"
#include "report/html/markup.h"

#include "report/drawing.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

enum { MOST_TREES = 8, MOST_BADGES = 256 };

/* In pixels. A tree gets RISE for each level and LEAF_WIDTH for each leaf, unless it is too
 * large. */
enum { MARGIN = 20, BADGE_RADIUS = 8, RISE = 44, TALLEST = 400, LEAF_WIDTH = 56, NARROWEST = 200 };

typedef struct point {
    double x, y;
} point;

typedef struct canvas {
    FILE *out;
    const rt_drawing *drawing;
    point *at; /* where each node is */
    double width, leaf_spacing;
    double floor; /* the y of the leaves */
} canvas;

/* A node's y is its height, so that all the leaves line up. */
static void lay_out(canvas *c) {
    const rt_tree *tree = c->drawing->tree;
    double rise = fmin(RISE, TALLEST / fmax(tree->stats.height, 1));
    c->width = fmin(RT_FIGURE_WIDTH, fmax((double)LEAF_WIDTH * tree->leaves, NARROWEST));
    c->floor = MARGIN + rise * tree->stats.height;
    c->leaf_spacing = (c->width - 2 * MARGIN) / tree->leaves;
    for (uint32_t leaf = 0; leaf < tree->leaves; leaf++)
        c->at[leaf] =
            (point){MARGIN + (c->drawing->spans[leaf].start + 0.5) * c->leaf_spacing, c->floor};
    for (size_t j = 0; j + 1 < tree->leaves; j++) {
        point a = c->at[tree->additions[j].left];
        point b = c->at[tree->additions[j].right];
        c->at[tree->leaves + j] = (point){(a.x + b.x) / 2, fmin(a.y, b.y) - rise};
    }
}

static rt_phrase tip_of(const rt_drawing *drawing, size_t j) {
    rt_span span = drawing->spans[drawing->tree->leaves + j];
    rt_phrase tip =
        rt_phrase_of("%u leaves, between %u and %u", span.leaves, span.lowest, span.highest);
    if (!isnan(rt_drawing_share(drawing, j)))
        rt_phrase_append(&tip, "; %.3g%% of the predicted squared error",
                         100 * rt_drawing_share(drawing, j));
    if (*rt_drawing_level(drawing, j))
        rt_phrase_append(&tip, "; level: %.20s", rt_drawing_level(drawing, j));
    return tip;
}

static void draw_additions(const canvas *c) {
    const rt_tree *tree = c->drawing->tree;
    for (size_t j = 0; j + 1 < tree->leaves; j++) {
        point a = c->at[tree->additions[j].left];
        point b = c->at[tree->additions[j].right];
        double thickness = fmin(fmax(fabs(b.x - a.x) / 5, 0.5), 3.5);
        fprintf(c->out,
                "<path class=\"addition\" stroke=\"%s\" stroke-width=\"%.1f\" d=\"M%.1f "
                "%.1fV%.1fH%.1fV%.1f\"",
                rt_drawing_colour(c->drawing, rt_drawing_share(c->drawing, j)).text, thickness, a.x,
                a.y, c->at[tree->leaves + j].y, b.x, b.y);
        rt_svg_close_with_tip(c->out, "path", tip_of(c->drawing, j).text);
    }
}

/* Going from the root down, an addition gets a badge if that would overlap no earlier one. */
static void draw_badges(const canvas *c) {
    const rt_tree *tree = c->drawing->tree;
    point placed[MOST_BADGES];
    size_t count = 0;
    for (size_t j = tree->leaves - 1; j-- > 0 && count < MOST_BADGES;) {
        const char *level = rt_drawing_level(c->drawing, j);
        point at = c->at[tree->leaves + j];
        bool has_room =
            c->drawing->spans[tree->leaves + j].leaves * c->leaf_spacing >= 2.5 * BADGE_RADIUS;
        for (size_t i = 0; i < count && has_room; i++)
            has_room = hypot(placed[i].x - at.x, placed[i].y - at.y) >= 2.3 * BADGE_RADIUS;
        if (!has_room || !isalpha((unsigned char)*level) || strcmp(level, "unbound") == 0 ||
            strcmp(level, "none") == 0)
            continue;
        placed[count++] = at;
        fprintf(c->out, "<circle class=\"badge\" cx=\"%.1f\" cy=\"%.1f\" r=\"%d\" stroke=\"%s\"",
                at.x, at.y, BADGE_RADIUS,
                rt_drawing_colour(c->drawing, rt_drawing_share(c->drawing, j)).text);
        rt_svg_close_with_tip(c->out, "circle", tip_of(c->drawing, j).text);
        rt_svg_label(c->out, at.x, at.y + 4, "middle",
                     rt_phrase_of("%c", toupper((unsigned char)*level)).text, 1);
    }
}

/* Numbers every leaf, or every second, fourth and so on if they are too close for that. */
static void draw_leaves(const canvas *c) {
    uint32_t step = 1;
    while (step * c->leaf_spacing < (c->drawing->tree->leaves > 100 ? 44 : 22))
        step *= 2;
    for (uint32_t leaf = 0; leaf < c->drawing->tree->leaves; leaf++)
        if (c->drawing->spans[leaf].start % step == 0)
            rt_svg_label(c->out, c->at[leaf].x, c->floor + 16, "middle",
                         rt_phrase_of("%u", leaf).text, 10);
}

static rt_status draw_tree(FILE *out, const json_t *result, const json_t *entry) {
    RT_SCOPED_DRAWING drawing = {0};
    RT_OWNED point *at = NULL;
    RT_TRY(rt_drawing_read(entry, &drawing));
    RT_TRY(RT_NEW(at, rt_tree_nodes(drawing.tree)));
    canvas c = {.out = out, .drawing = &drawing, .at = at};
    lay_out(&c);
    fputs("<figure>", out);
    rt_html_element(out, "figcaption", rt_tree_caption(result, entry).text);
    rt_svg_open(out, "tree", c.width, c.floor + 24);
    draw_additions(&c);
    draw_badges(&c);
    draw_leaves(&c);
    fputs("</svg>\n", out);
    if (!isnan(drawing.greatest_share))
        fprintf(out, "<p class=\"key\">%.2g%% <span class=\"ramp\"></span> %.2g%%</p>",
                100 * drawing.least_share, 100 * drawing.greatest_share);
    fputs("</figure>\n", out);
    return RT_OK;
}

rt_status rt_draw_trees(FILE *out, const json_t *document) {
    if (rt_get(document, RT_KEY(decisions))) /* the page of `tune` has no trees */
        return RT_OK;
    RT_OWNED_BY(json_t) *drawn = json_object(); /* its keys are the trees drawn so far, in Newick */
    size_t left_out = 0;
    RT_EACH (result, rt_get(document, RT_KEY(results))) {
        const char *newick = rt_first_newick(result);
        if (!*newick || rt_get(drawn, newick))
            continue;
        if (json_object_size(drawn) == MOST_TREES ||
            rt_get_number(result, RT_KEY(leaves)) > RT_MAX_DRAWN_LEAVES) {
            left_out++;
            continue;
        }
        if (json_object_size(drawn) == 0)
            fputs("<h2>The trees</h2>\n<p class=\"key\">Each distinct tree of element 0. An "
                  "addition's colour is its share of the "
                  "predicted squared error. A letter is the level that it crosses, where known: "
                  "Host, Package, NUMA, L3 or Core.</p>\n",
                  out);
        rt_put_flag(drawn, newick, true);
        RT_TRY_AT(rt_get_text(result, RT_KEY(name)),
                  draw_tree(out, result, json_array_get(rt_get(result, RT_KEY(trees)), 0)));
    }
    if (left_out > 0)
        fprintf(out,
                "<p class=\"key\">%zu more not drawn: a page has room for %d trees of up to %d "
                "leaves.</p>\n",
                left_out, MOST_TREES, RT_MAX_DRAWN_LEAVES);
    return RT_OK;
}
