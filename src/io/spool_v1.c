#include "io/spool_v1.h"

typedef struct header_v1 {
    char magic[16];
    uint32_t version, rank, ranks;
    uint32_t samples_everything, ran_out_of_room;
    uint32_t site_count, size_count, name_bytes;
    uint64_t run, sample_count;
    uint64_t skipped[9];
    uint64_t non_commutative_calls;
    double seconds;
    char library[96], program[96], replacement[32];
} header_v1;

typedef struct tables_v1 {
    header_v1 header;
    char names[1 << 16];
    rt_site sites[8192];
    rt_message_size sizes[16384];
} tables_v1;

_Static_assert(sizeof(tables_v1) == 917880, "a released layout never changes");

static void migrate_header(const header_v1 *old, rt_spool_header *header) {
    *header = (rt_spool_header){.version = RT_SPOOL_VERSION,
                                .rank = old->rank,
                                .ranks = old->ranks,
                                .samples_everything = old->samples_everything,
                                .ran_out_of_room = old->ran_out_of_room,
                                .site_count = old->site_count,
                                .size_count = old->size_count,
                                .name_bytes = old->name_bytes,
                                .run = old->run,
                                .sample_count = old->sample_count,
                                .non_commutative_calls = old->non_commutative_calls,
                                .derived_type_calls = RT_NOT_COUNTED,
                                .seconds = old->seconds};
    memcpy(header->magic, old->magic, sizeof old->magic);
    memcpy(header->skipped, old->skipped, sizeof old->skipped);
    memcpy(header->library, old->library, sizeof old->library);
    memcpy(header->program, old->program, sizeof old->program);
    memcpy(header->replacement, old->replacement, sizeof old->replacement);
}

rt_status rt_spool_migrate_v1(const void *data, rt_spool_tables **tables) {
    const tables_v1 *old = data;
    RT_TRY(RT_NEW(*tables, 1));
    migrate_header(&old->header, &(*tables)->header);
    memcpy((*tables)->names, old->names, sizeof old->names);
    memcpy((*tables)->sites, old->sites, sizeof old->sites);
    memcpy((*tables)->sizes, old->sizes, sizeof old->sizes);
    return RT_OK;
}
