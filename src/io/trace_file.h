/* Saved traces: a folder with one text file for each rank. docs/formats.md describes the format,
 * and tree/trace.h what a trace is. */
#ifndef RT_IO_TRACE_FILE_H
#define RT_IO_TRACE_FILE_H

#include "io/file.h"
#include "tree/trace.h"

typedef struct rt_trace_header {
    char name[96];  /* of the algorithm */
    uint64_t run;   /* the same in all the files of one collective */
    uint64_t order; /* the algorithm's position among those that one command traced */
    uint64_t rank, ranks;
    uint64_t terms;      /* the leaves of a tree: `ranks`, or one fewer in an exscan */
    uint64_t components; /* 2 for complex types, whose parts are traced one by one */
    uint64_t verified;   /* 1 if the trees matched MPI_SUM */
    uint64_t leaf_token; /* what this rank contributed */
} rt_trace_header;

/* What one rank writes. */
typedef struct rt_trace_file {
    rt_trace_header header;
    const rt_record *records;
    size_t record_count;
    const rt_forest *outputs; /* the result's tokens as labels; in rank 0's file only */
} rt_trace_file;

rt_status rt_trace_file_write(const char *folder, const rt_trace_file *file);

/* Reads one file's text, which it changes. It adds the records to `trace`, and appends the result's
 * elements to `outputs`, labelled with their tokens. */
rt_status rt_trace_file_parse(char *text, rt_trace_header *header, rt_trace *trace,
                              rt_forest *outputs);

bool rt_is_trace_folder(const char *folder);

/* Joins a folder's traces, and rebuilds up to `max_trees` trees. The header is rank 0's. */
rt_status rt_trace_folder_read(const char *folder, size_t max_trees, rt_trace_header *header,
                               rt_forest **forest);

#endif
