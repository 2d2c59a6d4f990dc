/* Writes UTF-8 text for a terminal. Control characters print as '?', so that a name from a user's
 * file cannot send the terminal commands. */
#ifndef RT_REPORT_TERMINAL_H
#define RT_REPORT_TERMINAL_H

#include "tree/tree.h"

#include <stdio.h>

enum { RT_PAGE_WIDTH = 100 };

/* The number of characters, each of which is taken to fill one column. */
size_t rt_text_width(const char *text);

/* Prints at most `width` characters, the last being '…' if the text is cut. Returns how many. */
size_t rt_print_clipped(FILE *out, const char *text, size_t width);

/* Wraps at the page's width. `lead` starts the first line, and blanks as wide start the others.
 * Returns the number of lines. */
size_t rt_print_wrapped(FILE *out, const char *lead, const char *text);

/* Prints "speaker: message" on one line of standard error. */
void rt_print_message(const char *speaker, const char *message);

/* Draws a tree with its root on the left and a line for each leaf, or says that it is too large. */
rt_status rt_print_tree(FILE *out, const rt_tree *tree);

#endif
