/* A result's tree, laid out with what is known of each addition, for the HTML and DOT formats. */
#ifndef RT_REPORT_DRAWING_H
#define RT_REPORT_DRAWING_H

#include "document/result.h"

enum { RT_MAX_DRAWN_LEAVES = 4096 };

typedef struct rt_drawing {
    rt_tree *tree;
    rt_span *spans; /* one for each node */
    /* Two arrays with an item for each addition; either may be NULL. An addition's share is its
     * part of the predicted squared error, and its level is the one of the hardware that it
     * crosses. */
    const json_t *shares, *levels;
    double least_share, greatest_share; /* the ends of the scale of colours; NaN with no shares */
} rt_drawing;

#define RT_SCOPED_DRAWING __attribute__((cleanup(rt_drawing_clear))) rt_drawing

/* Reads an entry of a result's "trees". */
rt_status rt_drawing_read(const json_t *entry, rt_drawing *drawing);
void rt_drawing_clear(rt_drawing *drawing);

/* The share and the level of addition j. They are NaN and "" if unknown. */
double rt_drawing_share(const rt_drawing *drawing, size_t j);
const char *rt_drawing_level(const rt_drawing *drawing, size_t j);

/* Gives "#rrggbb", from blue for the least share to red for the greatest on a logarithmic scale. An
 * unknown share is grey. */
rt_phrase rt_drawing_colour(const rt_drawing *drawing, double share);

#endif
