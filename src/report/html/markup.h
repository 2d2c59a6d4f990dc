/* Writes HTML and SVG elements, with their text escaped. */
#ifndef RT_REPORT_HTML_MARKUP_H
#define RT_REPORT_HTML_MARKUP_H

#include "document/result.h"

enum { RT_FIGURE_WIDTH = 960 };

/* Writes text, escaped for the content of an element or for a quoted attribute. */
void rt_html_text(FILE *out, const char *text);

/* Writes <tag>text</tag>. `tag` may carry attributes, but is not escaped, so it must hold no user's
 * text. */
void rt_html_element(FILE *out, const char *tag, const char *text);

/* Starts an <svg> whose class and accessible label are `name`. Lengths in figures are pixels. */
void rt_svg_open(FILE *out, const char *name, double width, double height);

/* `anchor` is start, middle or end. Text past `most` bytes is cut. */
void rt_svg_label(FILE *out, double x, double y, const char *anchor, const char *text, int most);

/* Closes a shape whose tag is still open, with a tooltip. */
void rt_svg_close_with_tip(FILE *out, const char *tag, const char *tip);

/* One of a few colours that stay apart for the colour-blind. */
const char *rt_series_colour(size_t index);

#endif
