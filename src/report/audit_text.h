/* An audit in sentences: on one screen, or with every site and its stack. */
#ifndef RT_REPORT_AUDIT_TEXT_H
#define RT_REPORT_AUDIT_TEXT_H

#include "report/formats.h"

enum { RT_SCREEN_LINES = 40 };

/* Prints what follows the conclusion, shortened to fit a screen. The title and the conclusion have
 * used `lines_taken` of it. */
rt_status rt_print_audit_screen(FILE *out, const rt_view *view, size_t lines_taken);

/* Prints every site that is not trivial, and the unexamined calls, with their stacks. */
rt_status rt_print_audit_sites(FILE *out, const json_t *document);

/* Prints the view's remarks, such as the outcome of a gate, and the commands to run next. */
void rt_print_remarks(FILE *out, const rt_view *view);

/* These are for HTML too. */

/* Such as "Cancellation; 20 allreduce calls on 4 ranks." */
rt_phrase rt_site_line(const rt_audited_site *site);

/* The site's advice, or "" if it has none. */
const char *rt_site_advice(const rt_audited_site *site);

rt_phrase rt_unexamined_line(const rt_unexamined *calls);

/* The frames from the MPI call outwards; an audit of the first release has only that one. */
size_t rt_frame_count(const rt_call_path *path);
rt_phrase rt_frame_line(const rt_call_path *path, size_t index);

#endif
