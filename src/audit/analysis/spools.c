#include "audit/analysis/spools.h"

#include "audit/analysis/judge.h"
#include "audit/analysis/last_steps.h"
#include "audit/analysis/review.h"

#include <dirent.h>
#include <inttypes.h>

enum { DEEPEST_FOLDER = 3 };

typedef struct reader {
    rt_judge judge; /* first, so that its visitor leads here */
    rt_spool_visitor judges_own;
    rt_audit_result *audit;
    rt_map ranks;
    RT_LIST_OF(uint32_t) present; /* the same ranks */
    RT_LIST_OF(rt_spool_file) files;
    rt_steps_entries steps;
    rt_phrase first_path, first_error;
} reader;

static void reader_clear(reader *r) {
    rt_judge_clear(&r->judge);
    rt_map_clear(&r->ranks);
    free(r->present.items);
    free(r->steps.items);
    for (size_t i = 0; i < r->files.count; i++)
        rt_spool_close(&r->files.items[i]);
    free(r->files.items);
}

/* A rank's first entry is its job's, so a second copy of a file is known before it adds anything.
 */
static rt_status take_entry(rt_spool_visitor *visitor, rt_entry_kind kind, const void *entry) {
    reader *r = (reader *)visitor;
    size_t known = r->ranks.count;
    size_t index;
    if (kind == RT_JOB_ENTRY) {
        RT_TRY(rt_map_intern(&r->ranks, ((const rt_job_entry *)entry)->rank, &index));
        RT_REQUIRE(index == known, "repeats rank %u", ((const rt_job_entry *)entry)->rank);
        RT_TRY(RT_RESERVE(r->present.items, r->present.capacity, index + 1));
        r->present.items[r->present.count++] = ((const rt_job_entry *)entry)->rank;
    }
    if (kind == RT_STEPS_ENTRY && ((const rt_steps_entry *)entry)->ranks > 0) {
        RT_TRY(RT_RESERVE(r->steps.items, r->steps.capacity, r->steps.count + 1));
        r->steps.items[r->steps.count++] = *(const rt_steps_entry *)entry;
    }
    return r->judges_own.entry(visitor, kind, entry);
}

static reader reader_new(rt_audit_result *audit) {
    reader r = {.judge = rt_judge_new(), .audit = audit};
    r.judges_own = r.judge.visitor;
    r.judge.visitor.entry = take_entry;
    return r;
}

/* Turns a damaged file into a note, so that the review goes on. Other failures pass through. */
static rt_status survive(reader *r, const char *path, rt_status status) {
    if (status != RT_BAD_INPUT)
        return status;
    if (!r->first_error.text[0])
        r->first_error = rt_phrase_of("%.400s: %s", path, rt_last_error());
    rt_add_note(&r->audit->notes, "%.400s %s, so what it holds from there on is left out.", path,
                rt_last_error());
    return RT_OK;
}

static rt_status read_file(reader *r, const char *path) {
    RT_TRY(RT_RESERVE(r->files.items, r->files.capacity, r->files.count + 1));
    rt_spool_file *file = &r->files.items[r->files.count];
    rt_status status = rt_spool_open(path, file);
    if (status != RT_OK) {
        bool is_too_new = file->version > RT_SPOOL_VERSION;
        rt_spool_close(file);
        RT_TRY_AT(path, is_too_new ? status : RT_OK);
        return survive(r, path, status);
    }
    if (r->files.count++ == 0)
        r->first_path = rt_phrase_of("%s", path);
    RT_REQUIRE(file->run == r->files.items[0].run,
               "%.400s and %.400s are of different runs; name the spools of one",
               r->first_path.text, path);
    if (file->is_cut_short)
        RT_TRY(survive(r, path, RT_FAIL(RT_BAD_INPUT, "is cut short")));
    return survive(r, path, rt_spool_visit(file, &r->judge.visitor));
}

static bool is_named_as_a_spool(const char *name) {
    return rt_after_prefix(name, "host-") || rt_after_prefix(name, "rank-");
}

/* NOLINTNEXTLINE(misc-no-recursion): its depth is bounded */
static rt_status read_folder(reader *r, const char *folder, int depth) {
    RT_OWNED struct dirent **entries = NULL;
    int count = scandir(folder, &entries, NULL, versionsort);
    rt_status status = RT_OK;
    for (int i = 0; i < count; i++) {
        RT_OWNED struct dirent *entry = entries[i];
        rt_spool_path path;
        snprintf(path.text, sizeof path.text, "%.3800s/%s", folder, entry->d_name);
        if (status != RT_OK || entry->d_name[0] == '.')
            continue;
        if (rt_is_directory(path.text))
            status = depth < DEEPEST_FOLDER ? read_folder(r, path.text, depth + 1) : RT_OK;
        else if (is_named_as_a_spool(entry->d_name))
            status = read_file(r, path.text);
    }
    return status;
}

static int ascending(const void *a, const void *b) {
    return RT_COMPARE(*(const uint32_t *)a, *(const uint32_t *)b);
}

static void list_missing_ranks(reader *r, const rt_job_entry *job) {
    uint64_t next = 0;
    qsort(r->present.items, r->present.count, sizeof *r->present.items, ascending);
    for (size_t i = 0; i <= r->present.count; i++) {
        uint64_t end = i < r->present.count ? r->present.items[i] : job->ranks;
        if (next < end)
            rt_add_range(&r->audit->missing_ranks, next, end - 1);
        next = end + 1;
    }
}

static rt_status judge_all(rt_judge *judge, const rt_job_entry *job) {
    rt_compact_samples samples = {0};
    rt_status status = RT_OK;
    judge->job_seconds = job->seconds;
    judge->samples_everything = job->samples_everything;
    rt_index_sort(&judge->index);
    uint64_t rounds = rt_rounds_for(judge->index.count, 1);
    for (uint64_t round = 0; round < rounds && status == RT_OK; round++) {
        status = rt_select_round(&judge->index, round, rounds, &samples);
        status = status == RT_OK ? rt_judge_samples(judge, &samples) : status;
    }
    free(samples.memory);
    return status;
}

static rt_status review_all(reader *r) {
    RT_SCOPED_REVIEW review = {0};
    const rt_job_entry *job = rt_keyed_find(&r->judge.summary.tables[RT_JOB_ENTRY], 0);
    RT_REQUIRE(job, "%s", r->first_error.text);
    list_missing_ranks(r, job);
    if (r->judge.index.damaged > 0)
        rt_add_note(&r->audit->notes, "%zu sample%s failed the checksum, and are left out.",
                    r->judge.index.damaged, rt_plural(r->judge.index.damaged));
    RT_TRY(rt_review_last_steps(&r->steps, &r->judge.summary, r->audit));
    RT_TRY(judge_all(&r->judge, job));
    RT_TRY(rt_review_start(&r->judge.summary, r->audit, &review));
    for (size_t i = 0; i < review.request_count; i++)
        RT_TRY(rt_take_rows(&r->judge.rows, &review.requests[i], &review.rows[i]));
    return rt_review_finish(&review, NULL);
}

rt_status rt_review_spools(const char *const *paths, size_t count, rt_audit_result *audit) {
    __attribute__((cleanup(reader_clear))) reader r = reader_new(audit);
    for (size_t i = 0; i < count; i++)
        RT_TRY(rt_is_directory(paths[i]) ? read_folder(&r, paths[i], 0) : read_file(&r, paths[i]));
    if (!r.first_error.text[0])
        r.first_error =
            rt_phrase_of("%.400s: holds no spool in which a rank recorded anything", paths[0]);
    return review_all(&r);
}

rt_status rt_review_spool(const rt_spool_file *file, rt_audit_result *audit) {
    __attribute__((cleanup(reader_clear))) reader r = reader_new(audit);
    RT_TRY(rt_spool_visit(file, &r.judge.visitor));
    return review_all(&r);
}
