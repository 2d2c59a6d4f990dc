/* The page's figures, one to a file. Each writes nothing if the document has nothing for it. To add
 * one, declare it here and call it from page.c. */
#ifndef RT_REPORT_HTML_FIGURES_H
#define RT_REPORT_HTML_FIGURES_H

#include "document/result.h"

void rt_draw_errors(FILE *out, const json_t *document);
void rt_draw_size_maps(FILE *out, const json_t *document);
void rt_draw_fronts(FILE *out, const json_t *document);
void rt_draw_spreads(FILE *out, const json_t *document);
void rt_draw_divergence(FILE *out, const json_t *document);
void rt_draw_series(FILE *out, const json_t *document);
rt_status rt_draw_trees(FILE *out, const json_t *document);
rt_status rt_write_sites(FILE *out, const json_t *document);

#endif
