/* Turns the spools of an audited job into its report. The same code runs on rank 0 at MPI_Finalize
 * and, for a job that was killed, in `roundtree report`; only the source of the spools differs. */
#ifndef RT_AUDIT_ANALYSIS_REVIEW_H
#define RT_AUDIT_ANALYSIS_REVIEW_H

#include "io/spool.h"
#include "result/audit.h"

typedef struct rt_samples {
    rt_sample *items;
    size_t count, capacity;
} rt_samples;

struct rt_site_table;
typedef rt_status rt_tables_visitor(struct rt_site_table *table, const rt_spool_tables *tables);

typedef struct rt_source rt_source;
struct rt_source {
    uint32_t ranks;
    /* Visits every rank's tables, in the order of the ranks. */
    rt_status (*tables)(rt_source *source, rt_tables_visitor *visit, struct rt_site_table *table);
    /* Appends every rank's samples of one round; see rt_select_samples. */
    rt_status (*samples)(rt_source *source, uint64_t round, uint64_t rounds, rt_samples *samples);
    /* Frees the samples after their last use. This and the next are NULL if the job is gone. */
    void (*release)(rt_source *source);
    /* Fills blank findings, for a call among these ranks of the job. */
    rt_status (*recover)(rt_source *source, const rt_call *call, const uint32_t *members,
                         rt_findings *findings);
};

rt_status rt_review(rt_source *source, rt_audit_result *audit);

/* The same from a folder of spools. */
rt_status rt_review_spools(const char *folder, rt_audit_result *audit);

/* A spool's samples in the order of their keys, so that a round is a stretch of them. */
typedef struct rt_sample_index {
    struct rt_indexed_sample {
        uint64_t key;
        const rt_sample *sample;
    } * entries;
    size_t count;
    size_t damaged; /* samples left out, as a kill can tear one */
} rt_sample_index;

rt_status rt_index_samples(const rt_sample *samples, size_t count, rt_sample_index *index);

/* Rounds divide the keys, so a round holds all ranks' views of its calls and nothing of the rest.
 */
rt_status rt_select_samples(const rt_sample_index *index, uint64_t round, uint64_t rounds,
                            rt_samples *samples);

#endif
