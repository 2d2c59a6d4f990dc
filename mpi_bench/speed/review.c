/* The audit's review of full spools, timed, for SimGrid: "SAMPLES SITES". The audit library cannot
 * be preloaded there, so this fills each rank's spool with real sums and calls the same code. */
#include "audit/parallel/job_review.h"
#include "base/hash.h"

#include <stdio.h>

static int rank, ranks;
static size_t sample_count, site_count;
static rt_sample *samples;

static rt_status visit_site(rt_spool_visitor *visitor, uint64_t key) {
    const rt_site_kind kind = {(uint32_t)ranks, RT_ALLREDUCE, RT_NUMBER_F64, 0, RT_NOT_SKIPPED};
    uint64_t calls = RT_CEIL_DIV(sample_count, site_count);
    RT_TRY(rt_visit_entry(visitor, RT_FRAME_ENTRY, &(rt_frame_entry){key, .offset = key}));
    RT_TRY(rt_visit_entry(visitor, RT_SIZE_ENTRY,
                          &(rt_size_entry){key, key, RT_SAMPLE_WORDS - key % 16, calls}));
    return rt_visit_entry(
        visitor, RT_SITE_ENTRY,
        &(rt_site_entry){key, key, kind, key, calls, .callers = 1, .leads = rank == 0});
}

static rt_status visit_spool(rt_spool_visitor *visitor) {
    RT_TRY(rt_visit_entry(
        visitor, RT_JOB_ENTRY,
        &(rt_job_entry){.rank = (uint32_t)rank, .ranks = (uint32_t)ranks, .seconds = 1}));
    for (uint64_t key = 1; key <= site_count; key++)
        RT_TRY(visit_site(visitor, key));
    return visitor->samples(visitor, samples, sample_count);
}

static void release_samples(void) {
    rt_release(&samples);
}

/* Sites differ in their counts, so that each needs a tree recovered of its own. Recursive doubling
 * has one tree for all counts, so a single call makes all the sums. */
static void fill_samples(double *values) {
    for (size_t i = 0; i < sample_count * RT_SAMPLE_WORDS; i++) {
        values[i] = (double)(rt_hash(i, (uint64_t)rank) >> 11) * 0x1p-53;
        samples[i / RT_SAMPLE_WORDS].inputs[i % RT_SAMPLE_WORDS] = rt_bits(values[i]);
    }
    MPI_Allreduce(MPI_IN_PLACE, values, (int)(sample_count * RT_SAMPLE_WORDS), MPI_DOUBLE, MPI_SUM,
                  MPI_COMM_WORLD);
    for (size_t i = 0; i < sample_count; i++) {
        uint64_t site = 1 + i % site_count;
        uint8_t slots = (uint8_t)(RT_SAMPLE_WORDS - site % 16);
        samples[i].head = (rt_sample_head){.call_key = rt_mix(i + 1),
                                           .site_key = site,
                                           .call = 1 + i / site_count,
                                           .count = slots,
                                           .world_rank = (uint32_t)rank,
                                           .rank = (uint32_t)rank,
                                           .ranks = (uint32_t)ranks,
                                           .has_result = UINT32_MAX >> (32 - slots),
                                           .slots = slots,
                                           .collective = RT_ALLREDUCE,
                                           .number = RT_NUMBER_F64};
        memcpy(samples[i].results, values + i * RT_SAMPLE_WORDS, sizeof samples[i].results);
        samples[i].head.checksum = rt_sample_checksum(&samples[i]);
    }
}

static void print_figures(const rt_audit_result *audit, double seconds) {
    size_t verified = 0;
    double calls = 0;
    for (size_t i = 0; i < audit->results.count; i++) {
        verified += audit->results.items[i].recovered.verdict == RT_VERIFIED;
        calls += (double)audit->results.items[i].calls_sampled;
    }
    printf("{\"name\": \"review\", \"seconds\": %g, \"calls\": %.0f, \"verified\": %zu}\n", seconds,
           calls, verified);
}

int main(int argc, char **argv) {
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    sample_count = argc == 3 ? strtoul(argv[1], NULL, 10) : 0;
    site_count = argc == 3 ? strtoul(argv[2], NULL, 10) : 0;
    double *values = NULL;
    if (site_count == 0 || RT_NEW(samples, sample_count) != RT_OK ||
        RT_NEW(values, sample_count * RT_SAMPLE_WORDS) != RT_OK)
        abort();
    fill_samples(values);
    free(values);
    RT_SCOPED_RECORD(rt_audit_result, audit);
    MPI_Barrier(MPI_COMM_WORLD);
    double start = MPI_Wtime();
    rt_status status =
        rt_review_job(&(rt_job_review){MPI_COMM_WORLD, NULL, visit_spool, release_samples}, &audit);
    if (rank == 0 && status == RT_OK)
        print_figures(&audit, MPI_Wtime() - start);
    MPI_Finalize();
    return (int)status;
}
