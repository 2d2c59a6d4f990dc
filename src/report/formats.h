/* The output formats, one to a file. Each is an rt_writer whose content is an rt_view. */
#ifndef RT_REPORT_FORMATS_H
#define RT_REPORT_FORMATS_H

#include "document/result.h"

/* A document, and how to show it. */
typedef struct rt_view {
    const json_t *document;
    bool show_trees;                 /* --show-tree */
    bool takes_no_flags;             /* as in Python, so the text must offer none */
    bool colour;                     /* the text may use the terminal's colours */
    bool details;                    /* --details */
    rt_texts remarks, next_commands; /* shown with an audit, but no part of its document */
} rt_view;

rt_writer rt_write_text, rt_write_json, rt_write_csv, rt_write_html, rt_write_dot;

#endif
