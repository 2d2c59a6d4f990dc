/* An audit in sentences: on one screen, or with every site and its stack. */
#ifndef RT_REPORT_AUDIT_TEXT_H
#define RT_REPORT_AUDIT_TEXT_H

#include "report/formats.h"

enum { RT_SCREEN_LINES = 40 };

/* What follows the conclusion, which with the title took so many lines. */
rt_status rt_print_audit_screen(FILE *out, const rt_view *view, size_t lines_taken);

rt_status rt_print_audit_sites(FILE *out, const json_t *document);
void rt_print_remarks(FILE *out, const rt_view *view);

/* These are for HTML too. */

/* Its cause and its calls. */
rt_phrase rt_site_line(const rt_audited_site *site);

/* "" if there is none. */
const char *rt_site_advice(const rt_audited_site *site);

rt_phrase rt_unexamined_line(const rt_unexamined *calls);

/* The frames from the MPI call outwards; a released audit has only that one. */
size_t rt_frame_count(const rt_call_path *path);
rt_phrase rt_frame_line(const rt_call_path *path, size_t index);

#endif
