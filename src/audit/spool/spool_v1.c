#include "audit/spool/spool_v1.h"

#include "base/hash.h"

enum { SAMPLES_AT = 24 << 16 };

typedef struct header_v1 {
    char magic[16];
    uint32_t version, rank, ranks;
    uint32_t samples_everything, ran_out_of_room;
    uint32_t site_count, size_count, name_bytes;
    uint64_t run, sample_count;
    uint64_t passed[9];
    uint64_t non_commutative_calls;
    double seconds;
    char library[96], program[96], replacement[32];
} header_v1;

typedef struct site_v1 {
    uint64_t key, offset, calls;
    double seconds;
    uint64_t first_bad_call;
    uint32_t module; /* where its path starts in `names` */
    uint32_t ranks;
    uint8_t collective, format, is_complex, leads, bad_in_input, bad_is_nan, unused[2];
} site_v1;

typedef struct size_v1 {
    uint64_t count, calls, site;
} size_v1;

typedef struct tables_v1 {
    header_v1 header;
    char names[1 << 16];
    site_v1 sites[8192];
    size_v1 sizes[16384];
} tables_v1;

_Static_assert(sizeof(tables_v1) == 917880, "a released layout never changes");

rt_status rt_spool_v1_parse(rt_spool_file *file) {
    RT_REQUIRE(file->bytes >= SAMPLES_AT, "is cut short");
    const tables_v1 *tables = file->data;
    const header_v1 *h = &tables->header;
    RT_REQUIRE(h->site_count <= RT_LENGTH(tables->sites) &&
                   h->size_count <= RT_LENGTH(tables->sizes) &&
                   h->name_bytes <= sizeof tables->names,
               "is corrupt in its header");
    file->run = h->run;
    file->is_cut_short = h->sample_count > (file->bytes - SAMPLES_AT) / sizeof(rt_sample);
    return RT_OK;
}

static rt_status visit_job(const header_v1 *old, rt_spool_visitor *visitor) {
    rt_job_entry job = {.rank = old->rank,
                        .ranks = old->ranks,
                        .samples_everything = old->samples_everything,
                        .ran_out_of_room = old->ran_out_of_room,
                        .lacks_stacks = true,
                        .non_commutative_calls = old->non_commutative_calls,
                        .derived_type_calls = RT_NOT_COUNTED,
                        .seconds = old->seconds};
    memcpy(job.skipped, old->passed, sizeof old->passed);
    memcpy(job.library, old->library, sizeof old->library);
    memcpy(job.program, old->program, sizeof old->program);
    memcpy(job.replacement, old->replacement, sizeof old->replacement - 1);
    job.replaced_calls = RT_NOT_COUNTED;
    return rt_visit_entry(visitor, RT_JOB_ENTRY, &job);
}

static rt_status visit_text(const char *text, rt_spool_visitor *visitor) {
    rt_text_entry entry;
    for (size_t part = 0; rt_text_part(text, part, &entry); part++)
        RT_TRY(rt_visit_entry(visitor, RT_TEXT_ENTRY, &entry));
    return RT_OK;
}

static rt_status visit_site(const tables_v1 *tables, size_t index, rt_spool_visitor *visitor) {
    const header_v1 *h = &tables->header;
    const site_v1 *old = &tables->sites[index];
    RT_REQUIRE(old->module < h->name_bytes &&
                   memchr(tables->names + old->module, '\0', h->name_bytes - old->module),
               "is corrupt in call site %zu", index + 1);
    const char *module = tables->names + old->module;
    const rt_frame_entry frame = {old->key, 0, rt_hash_text(0, module), 0, old->offset, h->rank};
    /* That release checked only the shortest calls for NaN. */
    rt_site_entry site = {.key = old->key,
                          .path = frame.key,
                          .kind = {old->ranks, old->collective, old->format,
                                   old->is_complex ? RT_IS_COMPLEX : 0, RT_NOT_SKIPPED},
                          .sequence = index,
                          .calls = old->calls,
                          .nanoseconds = (uint64_t)fmin(fmax(old->seconds * 1e9, 0), 1e18),
                          .first_long_call = 1,
                          .callers = 1,
                          .leads = old->leads};
    site.first[old->bad_is_nan ? RT_NAN : RT_INFINITY][old->bad_in_input != 0] =
        (rt_sighting){old->first_bad_call, old->first_bad_call, h->rank};
    RT_TRY(visit_text(module, visitor));
    RT_TRY(rt_visit_entry(visitor, RT_FRAME_ENTRY, &frame));
    return rt_visit_entry(visitor, RT_SITE_ENTRY, &site);
}

rt_status rt_spool_v1_visit(const rt_spool_file *file, rt_spool_visitor *visitor) {
    const tables_v1 *tables = file->data;
    const header_v1 *h = &tables->header;
    RT_TRY(visit_job(h, visitor));
    for (size_t i = 0; i < h->site_count; i++)
        RT_TRY(visit_site(tables, i, visitor));
    for (size_t i = 0; i < h->size_count; i++) {
        size_v1 old = tables->sizes[i];
        RT_REQUIRE(old.site < h->site_count, "is corrupt in count %zu", i + 1);
        uint64_t site = tables->sites[old.site].key;
        RT_TRY(
            rt_visit_entry(visitor, RT_SIZE_ENTRY,
                           &(rt_size_entry){rt_hash(site, old.count), site, old.count, old.calls}));
    }
    return visitor->samples(
        visitor, (const void *)((const char *)file->data + SAMPLES_AT),
        RT_MIN(h->sample_count, (file->bytes - SAMPLES_AT) / sizeof(rt_sample)));
}
