/* A spool: what one rank of an audited job records, in a file that it keeps memory-mapped so that
 * a kill loses nothing. It is rt_spool_tables followed by samples, in the machine's byte order. */
#ifndef RT_IO_SPOOL_H
#define RT_IO_SPOOL_H

#include "io/file.h"
#include "model/call.h"

#define RT_SPOOL_MAGIC "roundtree-spool"
#define RT_SPOOL_SUFFIX ".spool"
#define RT_NOT_COUNTED UINT64_MAX /* by the release that wrote the spool */

enum {
    RT_SPOOL_VERSION = 2,
    RT_SPOOL_SITES = 8192,
    RT_SPOOL_SIZES = 16384,
    RT_SPOOL_NAME_BYTES = 1 << 16,
    RT_SAMPLE_SLOTS = 32,
    /* Samples start on a page boundary, for pages of up to 64 KiB. */
    RT_SPOOL_SAMPLES_AT = 24 << 16,
};

/* Why a reduction was not audited. Spools store these by their order. */
#define RT_EACH_SKIP_REASON(EACH)                                                                  \
    EACH(RT_OTHER_OP, "op", "an op other than MPI_SUM")                                            \
    EACH(RT_OTHER_TYPE, "type", "a type other than single or double precision")                    \
    EACH(RT_DERIVED_TYPE, "derived-type", "a derived datatype")                                    \
    EACH(RT_INTERCOMMUNICATOR, "intercommunicator", "an intercommunicator")                        \
    EACH(RT_OTHER_JOB, "other-job", "a communicator with ranks of another job")                    \
    EACH(RT_DEVICE_BUFFER, "device-buffer", "a device buffer, which the host cannot read")         \
    EACH(RT_SWITCHED_OFF, "switched-off", "switched off by MPI_Pcontrol")                          \
    EACH(RT_NO_ROOM, "no-room", "no room for more call sites")                                     \
    EACH(RT_HIDDEN_BINDING, "hidden-binding", "a Fortran binding that bypasses the C interface")   \
    EACH(RT_UNKNOWN_COMMUNICATOR, "unknown-communicator", "a communicator of unknown origin")      \
    EACH(RT_THROUGH_PMPI, "pmpi", "a sum called by its PMPI name, as other tools do")

#define RT_SKIP_REASON_ID(id, name, description) id,
typedef enum rt_skip_reason {
    RT_EACH_SKIP_REASON(RT_SKIP_REASON_ID) RT_SKIP_REASONS,
    RT_NOT_SKIPPED = RT_SKIP_REASONS,
} rt_skip_reason;

typedef struct rt_spool_header {
    char magic[sizeof RT_SPOOL_MAGIC];
    uint32_t version, rank, ranks;
    uint32_t samples_everything, ran_out_of_room;
    uint32_t site_count, size_count, name_bytes;
    uint64_t run;          /* the same in all of a job's spools */
    uint64_t sample_count; /* places for samples that were ever used */
    uint64_t skipped[RT_SKIP_REASONS];
    uint64_t non_commutative_calls, derived_type_calls; /* under any op */
    double seconds; /* from MPI_Init to the latest call that was timed */
    char library[96], program[96], replacement[32];
} rt_spool_header;

/* A place in the code, with one collective, type and communicator size. */
typedef struct rt_site {
    uint64_t key;    /* the same on every rank */
    uint64_t offset; /* of the return address in its module */
    uint64_t calls;
    double seconds; /* in the calls; scaled up from those that were timed */
    uint64_t
        first_bad_call; /* counted from 1, at which a NaN or an infinity was first seen; else 0 */
    uint32_t module;    /* where its path starts in `names` */
    uint32_t ranks;
    uint8_t collective, format, is_complex;
    uint8_t leads;        /* whether this rank was rank 0 of a communicator here */
    uint8_t bad_in_input; /* rather than in the result alone */
    uint8_t bad_is_nan;
    uint8_t unused[2];
} rt_site;

/* How often a site was called with one count. */
typedef struct rt_message_size {
    uint64_t count, calls;
    uint64_t site; /* its index */
} rt_message_size;

typedef struct rt_spool_tables {
    rt_spool_header header;
    char names[RT_SPOOL_NAME_BYTES];
    rt_site sites[RT_SPOOL_SITES];
    rt_message_size sizes[RT_SPOOL_SIZES];
} rt_spool_tables;

/* One rank's view of up to RT_SAMPLE_SLOTS neighbouring real numbers of one call. */
typedef struct rt_sample {
    uint64_t checksum; /* of all that follows; 0 in an empty place */
    uint64_t call_key; /* the same on every rank, and in every run of the same job */
    uint64_t first_slot;
    uint64_t site_key, call; /* the site's call, counted from 1 */
    uint64_t count;
    double seconds;  /* since MPI_Init */
    double priority; /* the lower, the longer it is kept */
    uint32_t world_rank, rank, ranks, root;
    uint32_t has_result; /* a bit for each slot */
    uint8_t slots, collective, format, is_complex, in_place;
    uint8_t unused[7];
    double inputs[RT_SAMPLE_SLOTS], results[RT_SAMPLE_SLOTS];
} rt_sample;

_Static_assert(sizeof(rt_spool_tables) <= RT_SPOOL_SAMPLES_AT,
               "the tables must end before the samples");
_Static_assert(sizeof(rt_spool_header) == 400 && sizeof(rt_site) == 56 && sizeof(rt_sample) == 608,
               "a change of layout needs a new version, and a reader for the old one");

static inline bool rt_sample_has_result(const rt_sample *sample, size_t slot) {
    return sample->has_result >> slot & 1;
}

/* Never 0. */
uint64_t rt_sample_checksum(const rt_sample *sample);

/* What the samples of all ranks share if they show the same numbers. */
uint64_t rt_sample_key(const rt_sample *sample);

/* Checks the checksum, and that every field is in range. */
bool rt_sample_is_sound(const rt_sample *sample);

/* Checks the magic, the version, and that every index is in range. */
rt_status rt_spool_check(const rt_spool_tables *tables);

typedef struct rt_spool_path {
    char text[4096 + 32];
} rt_spool_path;

rt_spool_path rt_spool_path_of(const char *folder, uint32_t rank);

typedef struct rt_spool {
    const rt_spool_tables *tables;
    const rt_sample *samples;
    void *mapping;
    size_t mapped_bytes;
    rt_spool_tables *migrated; /* the tables, if the file has an older version */
} rt_spool;

/* Maps a file of any version, and checks it. */
rt_status rt_spool_open(const char *path, rt_spool *spool);
void rt_spool_close(rt_spool *spool);

#endif
