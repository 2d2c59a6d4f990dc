/* A result's tree, laid out with what is known of each addition, for the HTML and DOT formats. */
#ifndef RT_REPORT_DRAWING_H
#define RT_REPORT_DRAWING_H

#include "document/result.h"

enum { RT_MAX_DRAWN_LEAVES = 4096 };

typedef struct rt_drawing {
    rt_tree *tree;
    rt_span *spans;
    const json_t *shares, *levels; /* either may be NULL */
    double least_share, greatest_share;
} rt_drawing;

#define RT_SCOPED_DRAWING __attribute__((cleanup(rt_drawing_clear))) rt_drawing

/* From an entry of a result's "trees". */
rt_status rt_drawing_read(const json_t *entry, rt_drawing *drawing);
void rt_drawing_clear(rt_drawing *drawing);

/* Of addition j: NaN and "" if unknown. */
double rt_drawing_share(const rt_drawing *drawing, size_t j);
const char *rt_drawing_level(const rt_drawing *drawing, size_t j);

/* "#rrggbb", from blue for the least share to red for the greatest on a logarithmic scale. */
rt_phrase rt_drawing_colour(const rt_drawing *drawing, double share);

#endif
