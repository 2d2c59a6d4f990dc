/* What a review knows of the job's call sites, all ranks taken together. */
#ifndef RT_AUDIT_ANALYSIS_SITE_TABLE_H
#define RT_AUDIT_ANALYSIS_SITE_TABLE_H

#include "audit/analysis/review.h"
#include "base/map.h"

enum { RT_TIME_BINS = 32 };

/* The ranks' samples of the same numbers, in the order of their communicator. */
typedef struct rt_view_set {
    const rt_sample *const *of_rank;
    size_t ranks;
} rt_view_set;

/* The call, and the sum in it, that erred most. */
typedef struct rt_worst {
    double ulps, condition, seconds;
    uint64_t call, slot, sample_key;
    uint64_t variant; /* see rt_variant_of */
} rt_worst;

typedef struct rt_site_errors {
    uint64_t sums, nan_sums, infinite_sums;
    uint64_t slots, calls, disagreements, unexplained, flushed;
    long double squares, ulp_squares;
    double max_abs;
    rt_worst worst;
    float max_ulps_by_time[RT_TIME_BINS]; /* -1 where nothing was sampled */
} rt_site_errors;

/* Some of a site's recorded sums, all of one variant. A row is the ranks' inputs. */
typedef struct rt_rows {
    rt_call call;
    uint32_t *members; /* the job's ranks, in the communicator's order */
    size_t count, capacity;
    double *inputs, *results;
    uint64_t *slots;
} rt_rows;

typedef struct rt_merged_site {
    rt_site site; /* calls are the most by one rank, and seconds the total of all */
    char *module;
    uint32_t callers;  /* ranks */
    uint32_t bad_rank; /* of site.first_bad_call */
    size_t same_as;    /* the index + 1 of a site that other ranks reach the same calls from */
    rt_message_size *sizes;
    size_t size_count, size_capacity;
    rt_site_errors errors;
    rt_rows *rows; /* for the top sites */
    size_t result; /* its place among the audit's, from 1; 0 if it has none */
} rt_merged_site;

/* Digests of a sampled call, for comparing runs. Each is a sum over the call's samples. */
typedef struct rt_call_digest {
    uint64_t key, call, arguments, coverage, inputs, results;
    double seconds;
    size_t entry;
} rt_call_digest;

typedef struct rt_site_table {
    rt_spool_header job; /* rank 0's, with the greatest of the ranks' counts and times */
    uint64_t sample_count;
    rt_merged_site *entries;
    size_t entry_count, entry_capacity;
    rt_map entry_of_key;
    rt_call_digest *digests;
    size_t digest_count, digest_capacity;
    rt_map digest_of_key;
} rt_site_table;

#define RT_SCOPED_SITE_TABLE __attribute__((cleanup(rt_site_table_clear))) rt_site_table

void rt_site_table_clear(rt_site_table *table);

/* Adds one rank's sites and counts. */
rt_status rt_site_table_add_rank(rt_site_table *table, const rt_spool_tables *tables);

/* Keeps the site's first NaN or infinity, if it is earlier than the entry's. */
void rt_merge_not_finite(rt_merged_site *entry, const rt_site *site, uint32_t rank);

/* The site of the communicator's rank 0; NULL if it is unknown. */
rt_merged_site *rt_site_table_find(const rt_site_table *table, rt_view_set views);

/* The same for calls that must have the same trees: their arguments and their ranks. */
uint64_t rt_variant_of(rt_view_set views);

rt_call rt_call_of(const rt_sample *sample);

/* Two passes over the complete samples: the exact errors, and then the rows of the top sites. */
rt_status rt_judge_samples(rt_site_table *table, rt_view_set views);
rt_status rt_keep_rows(rt_site_table *table, rt_view_set views);

/* How many rows a top site keeps. */
size_t rt_row_limit(size_t ranks);

/* Fill in a site's result: what is known of every site; then the tree and its alternatives. */
rt_status rt_describe_site(const rt_site_table *table, const rt_merged_site *entry,
                           rt_audited_site *result);
rt_status rt_describe_rows(rt_source *source, const rt_merged_site *entry, bool bounded,
                           rt_audited_site *result);

/* Sets the cause, and a note with advice. */
void rt_diagnose_site(rt_audited_site *result);

/* The environment, what was not audited, what was sampled, and the conclusion. */
rt_status rt_describe_job(const rt_site_table *table, bool complete, rt_audit_result *audit);

#endif
