/* The layout of a spool: the file in which the ranks of one host record an audited job. They keep
 * it mapped, so that a kill loses nothing. It is in the machine's byte order.
 *
 * The file is a row of chunks. The first counts them. Each of the others belongs to one rank, so
 * that ranks write without waiting for each other:
 *
 *     | first | entries, rank 0 | entries, rank 1 | samples, rank 1 | samples, rank 0 | ...
 *
 * Samples hold numbers that the job summed. Entries describe the job and its sites. An entry starts
 * with a key that means the same on every rank, and refers to others by their keys, so the entries
 * of all ranks merge in any order:
 *
 *     size, details ─► site ─► outermost frame ─► ... ─► frame that calls MPI
 *                                    └─► text, such as the module's path
 *
 * A slot is one real number of a call's buffer. A complex element has two. */
#ifndef RT_AUDIT_SPOOL_SPOOL_H
#define RT_AUDIT_SPOOL_SPOOL_H

#include "arith/number.h"
#include "base/named_enum.h"
#include "io/file.h"
#include "model/call.h"

#define RT_SPOOL_MAGIC "roundtree-spool"
#define RT_SPOOL_SUFFIX ".spool"
#define RT_NOT_COUNTED UINT64_MAX /* in a counter that the spool's release did not have */

enum {
    RT_SPOOL_VERSION = 3, /* version 2 differs only in having fewer kinds of entry and of site */
    RT_CHUNK_BYTES = 1 << 16, /* whole pages on any machine */
    RT_SAMPLE_WORDS = 32,     /* a sample's room for inputs, and again for results, in 64 bits */
    RT_TEXT_PART_BYTES = 56,
    RT_ALWAYS_CHECKED = 4096, /* every call of up to so many numbers is checked for NaN */
};

/* Why a reduction was not audited: its name, whether it may be a floating-point sum, and its
 * description. Spools store these by their position, so a new one goes at the end. */
#define RT_EACH_SKIP_REASON(EACH)                                                                  \
    EACH(RT_OTHER_OP, "op", false,                                                                 \
         "an op that does not round; MPI_MAX and MPI_MIN are checked for NaN")                     \
    EACH(RT_OTHER_TYPE, "type", false, "integers, which are checked for overflow alone")           \
    EACH(RT_DERIVED_TYPE, "derived-type", true, "a derived datatype")                              \
    EACH(RT_INTERCOMMUNICATOR, "intercommunicator", true, "an intercommunicator")                  \
    EACH(RT_OTHER_JOB, "other-job", true, "a communicator with ranks of another job")              \
    EACH(RT_DEVICE_BUFFER, "device-buffer", true, "a device buffer, which the host cannot read")   \
    EACH(RT_SWITCHED_OFF, "switched-off", true, "switched off by MPI_Pcontrol")                    \
    EACH(RT_NO_ROOM, "no-room", true, "no room for more call sites")                               \
    EACH(RT_HIDDEN_BINDING, "hidden-binding", true,                                                \
         "a Fortran binding that bypasses the C interface")                                        \
    EACH(RT_UNKNOWN_COMMUNICATOR, "unknown-communicator", true,                                    \
         "a communicator of unknown origin")                                                       \
    EACH(RT_THROUGH_PMPI, "pmpi", true, "a sum called by its PMPI name, as other tools do")        \
    EACH(RT_UNKNOWN_TYPE, "unknown-type", true, "a datatype that the audit cannot read")           \
    EACH(RT_USER_OP, "user-op", true,                                                              \
         "an op of the program's own that was not seen to be a plain sum")                         \
    EACH(RT_PRODUCT, "product", true, "MPI_PROD, whose rounding depends on the order too")         \
    EACH(RT_ACCUMULATE, "accumulate", true,                                                        \
         "MPI_Accumulate or a relative, whose order is not fixed")                                 \
    EACH(RT_EXACT_ALREADY, "exact", false, "exact sums made with roundtree, which need no check")

typedef enum rt_skip_reason {
    RT_EACH_SKIP_REASON(RT_ENUM_VALUE) RT_SKIP_REASONS,
    RT_NOT_SKIPPED = 255,
} rt_skip_reason;

extern const char *const rt_skip_reason_names[RT_SKIP_REASONS];

bool rt_may_hide_a_sum(rt_skip_reason reason);
const char *rt_skip_description(rt_skip_reason reason);

enum { RT_MPI4PY_BUFFERS = 1, RT_MPI4PY_OBJECTS };

/* A rank's view of the whole job. Its key is 0. */
typedef struct rt_job_entry {
    uint64_t key;
    uint32_t rank, ranks;
    uint32_t samples_everything, ran_out_of_room;
    uint32_t
        uses_mpi4py; /* 0, or RT_MPI4PY_BUFFERS, or RT_MPI4PY_OBJECTS, which implies the first */
    uint32_t lacks_stacks; /* a spool of version 1 has only the frame that calls MPI */
    uint64_t skipped[20];  /* calls, by rt_skip_reason */
    /* These four were once spare places of `skipped`, so older spools have zeros here. */
    uint64_t fixes_order, arrival_waits, ordered_waits, order_timeouts; /* see rt_job_summary */
    uint64_t non_commutative_calls, derived_type_calls;                 /* under any op */
    uint64_t replaced_calls, unreplaced_calls; /* of those that may add floating-point numbers */
    uint64_t only;                             /* a text: the patterns of --only; 0 for none */
    double seconds; /* from the start of MPI to the latest call that was timed */
    char library[96], program[96], replacement[64], otherwise[64];
} rt_job_entry;

/* A part of a text, since entries have a fixed length. Part i has the key rt_text_part_key(text's
 * key, i). The last part has a NUL. */
typedef struct rt_text_entry {
    uint64_t key;
    char part[RT_TEXT_PART_BYTES];
} rt_text_entry;

/* A frame of a call path. Its key stands for the whole path from this frame in to the MPI call. */
typedef struct rt_frame_entry {
    uint64_t key;
    uint64_t inner;    /* the frame that it called; 0 for the one that calls MPI */
    uint64_t module;   /* a text: the program or library, or Python's source file */
    uint64_t function; /* a text for Python; else 0 */
    uint64_t offset;   /* of the return address in its module, or Python's line */
    uint64_t rank;     /* paths of modules may differ between hosts, so the lowest rank's holds */
} rt_frame_entry;

/* What a site does. Two calls on one path are of one site if they agree on this. */
typedef struct rt_site_kind {
    uint32_t ranks;     /* the communicator's rank count */
    uint8_t collective; /* an rt_collective */
    uint8_t number;     /* an rt_number_type */
    uint8_t flags;      /* RT_IS_COMPLEX and those that follow it */
    uint8_t skipped;    /* an rt_skip_reason */
} rt_site_kind;

enum {
    RT_IS_COMPLEX = 1,
    RT_HAS_USER_OP = 2,
    RT_TAKES_MAXIMUM = 4,
    RT_TAKES_MINIMUM = 8,
    RT_GIVES_LOCATION = 16, /* as MPI_MAXLOC and MPI_MINLOC do */
};

/* An extremum is a maximum or a minimum of floating-point numbers. */
static inline bool rt_is_extremum(uint8_t flags) {
    return flags & (RT_TAKES_MAXIMUM | RT_TAKES_MINIMUM);
}

/* MPI's ops. Spools store these by their position. An audited site has one of the first five. */
// clang-format off
#define RT_EACH_PREDEFINED_OP(X)                                                                   \
    X(RT_MPI_SUM, "MPI_SUM") X(RT_MPI_MAX, "MPI_MAX") X(RT_MPI_MIN, "MPI_MIN")                     \
    X(RT_MPI_MAXLOC, "MPI_MAXLOC") X(RT_MPI_MINLOC, "MPI_MINLOC") X(RT_MPI_PROD, "MPI_PROD")       \
    X(RT_MPI_LAND, "MPI_LAND") X(RT_MPI_LOR, "MPI_LOR") X(RT_MPI_LXOR, "MPI_LXOR")                 \
    X(RT_MPI_BAND, "MPI_BAND") X(RT_MPI_BOR, "MPI_BOR") X(RT_MPI_BXOR, "MPI_BXOR")
// clang-format on
RT_NAMED_ENUM(rt_predefined_op, RT_EACH_PREDEFINED_OP, RT_PREDEFINED_OPS)

#define RT_EACH_BUFFER_SIDE(X) X(RT_IN_RESULT, "result") X(RT_IN_INPUT, "input")
RT_NAMED_ENUM(rt_buffer_side, RT_EACH_BUFFER_SIDE, RT_BUFFER_SIDES)

/* When and where a NaN or an infinity was seen. */
typedef struct rt_sighting {
    uint64_t call;     /* of the site, from 1; 0 if there was none */
    uint64_t sequence; /* that call's number among the rank's calls at all sites */
    uint64_t rank;     /* in the job */
} rt_sighting;

/* A site, as one rank saw it. A summary merges those of all ranks. */
typedef struct rt_site_entry {
    uint64_t key;
    uint64_t path; /* the key of its outermost frame */
    rt_site_kind kind;
    uint64_t sequence; /* of its first call, as in rt_sighting */
    uint64_t calls, replaced_calls;
    uint64_t nanoseconds;     /* in the calls; scaled up from those that were timed */
    uint64_t first_long_call; /* the first with over RT_ALWAYS_CHECKED numbers; 0 if none */
    rt_sighting first[2][2];  /* by rt_finiteness and rt_buffer_side */
    uint32_t callers;         /* how many ranks called it */
    uint32_t leads;           /* whether one of them was its communicator's rank 0 */
} rt_site_entry;

/* What version 3 added to a site.
 *
 * The two balances show whether all ranks of an allreduce received the same extremum, in every call
 * and without a message. For each call, every rank adds a hash to each balance, and the
 * communicator's rank 0 subtracts its own hash once for each of the others. Equal hashes then
 * cancel when the ranks' entries are added up. The first hash is of the call alone, so the second
 * balance means something only if the first is 0. */
typedef struct rt_details_entry {
    uint64_t key; /* the site's */
    uint64_t call_balance, result_balance;
    uint64_t own_op_calls; /* its calls, if the op is the program's; a summary has the least of any
                              rank */
    char datatype[32];     /* MPI's name for that of its first call; empty for a derived one */
} rt_details_entry;

/* How often a site was called with one element count, and so with one message size. */
typedef struct rt_size_entry {
    uint64_t key;
    uint64_t site, count, calls;
} rt_size_entry;

/* The collectives, other than reductions, that count as steps. Spools store these by their
 * position. */
// clang-format off
#define RT_EACH_OTHER_COLLECTIVE(X)                                                                \
    X(RT_BARRIER, "barrier") X(RT_BCAST, "bcast") X(RT_GATHER, "gather") X(RT_GATHERV, "gatherv")  \
    X(RT_SCATTER, "scatter") X(RT_SCATTERV, "scatterv") X(RT_ALLGATHER, "allgather")               \
    X(RT_ALLGATHERV, "allgatherv") X(RT_ALLTOALL, "alltoall") X(RT_ALLTOALLV, "alltoallv")
// clang-format on
RT_NAMED_ENUM(rt_other_collective, RT_EACH_OTHER_COLLECTIVE, RT_OTHER_COLLECTIVES)

enum { RT_UNLISTED = 255 }; /* stands for the program's own op, or a type that we cannot read */

/* A step is one collective call of one rank. MPI requires all ranks of a communicator to take the
 * same steps in the same order, though they may come by different paths. Only reductions have more
 * than `collective`. */
typedef struct rt_step {
    uint64_t path;  /* the key of its outermost frame */
    uint64_t count; /* the element count; 0 for a reduce_scatter, which has one for each rank */
    uint32_t root;
    uint8_t collective; /* an rt_collective, or RT_FIRST_OTHER_STEP plus an rt_other_collective */
    uint8_t op;         /* an rt_predefined_op, or RT_UNLISTED */
    uint8_t number;     /* an rt_number_type, or RT_UNLISTED */
    uint8_t flags;      /* RT_IS_COMPLEX */
    uint64_t index;     /* among the steps on its communicator, from 0 */
} rt_step;

enum { RT_FIRST_OTHER_STEP = 128, RT_KEPT_STEPS = 32 };

typedef enum rt_departure { RT_STILL_THERE, RT_FREED_IT, RT_ENDED_MPI } rt_departure;

/* The latest steps of one rank on one communicator. After a kill they show whether the ranks were
 * out of step. They are of no use to a review in the running job, which leaves them out. */
typedef struct rt_steps_entry {
    uint64_t communicator;    /* its name, which is 0 for MPI_COMM_WORLD */
    uint32_t ranks;           /* in the communicator; 0 while the entry is being set up */
    uint32_t world_rank;      /* in the job */
    uint64_t begun, returned; /* how many steps; they differ while the rank is inside one */
    uint32_t departure;       /* an rt_departure: why the rank will take no further step */
    uint32_t is_abandoned;    /* a call failed, so later steps are not counted */
    /* Step n, from 0, is at n % RT_KEPT_STEPS. The oldest may be half overwritten. If the job is
     * still running while its spool is read or copied, any may have given way to a later one. */
    rt_step latest[RT_KEPT_STEPS];
} rt_steps_entry;

/* Each kind of entry and its struct. In a chunk, an entry follows its kind, which is a uint64_t. */
#define RT_EACH_ENTRY_KIND(X)                                                                      \
    X(RT_JOB_ENTRY, rt_job_entry)                                                                  \
    X(RT_TEXT_ENTRY, rt_text_entry)                                                                \
    X(RT_FRAME_ENTRY, rt_frame_entry)                                                              \
    X(RT_SITE_ENTRY, rt_site_entry)                                                                \
    X(RT_SIZE_ENTRY, rt_size_entry)                                                                \
    X(RT_DETAILS_ENTRY, rt_details_entry)                                                          \
    X(RT_STEPS_ENTRY, rt_steps_entry)

typedef enum rt_entry_kind { RT_EACH_ENTRY_KIND(RT_ENUM_VALUE) RT_ENTRY_KINDS } rt_entry_kind;

extern const size_t rt_entry_bytes[RT_ENTRY_KINDS];

/* One rank's view of some neighbouring slots of one call. */
typedef struct rt_sample_head {
    uint64_t checksum;          /* of all that follows; 0 in an empty place */
    uint64_t call_key;          /* the same on every rank, and in every run of the same job */
    uint64_t first_slot;        /* where in the call its `slots` start */
    uint64_t site_key, call;    /* the site's call, counted from 1 */
    uint64_t count;             /* the call's element count */
    double seconds;             /* since the start of MPI */
    double priority;            /* the lower, the longer it is kept */
    uint32_t world_rank;        /* in the job */
    uint32_t rank, ranks, root; /* in the communicator */
    uint32_t has_result;        /* a bit for each slot whose result this rank received */
    uint8_t slots;
    uint8_t collective, number, flags; /* as in rt_site_kind */
    uint8_t in_place;
    uint8_t unused[7];
} rt_sample_head;

typedef struct rt_sample {
    rt_sample_head head;
    uint64_t inputs[RT_SAMPLE_WORDS], results[RT_SAMPLE_WORDS]; /* see rt_number_words */
} rt_sample;

typedef enum rt_chunk_kind {
    RT_UNUSED_CHUNK,
    RT_FIRST_CHUNK,
    RT_ENTRY_CHUNK,
    RT_SAMPLE_CHUNK
} rt_chunk_kind;

typedef struct rt_chunk_head {
    char magic[sizeof RT_SPOOL_MAGIC];
    uint32_t version, kind;
    uint32_t rank, ranks;
    uint64_t run;  /* the same in all of a job's spools */
    uint64_t used; /* bytes of entries; in the first chunk, the chunks that were handed out */
} rt_chunk_head;

enum { RT_CHUNK_SAMPLES = (RT_CHUNK_BYTES - sizeof(rt_chunk_head)) / sizeof(rt_sample) };

typedef struct rt_chunk {
    rt_chunk_head head;
    union {
        char entries[RT_CHUNK_BYTES - sizeof(rt_chunk_head)];
        rt_sample samples[RT_CHUNK_SAMPLES];
    };
} rt_chunk;

_Static_assert(sizeof(rt_chunk) == RT_CHUNK_BYTES && sizeof(rt_job_entry) == 592 &&
                   sizeof(rt_site_entry) == 168 && sizeof(rt_sample) == 608,
               "a change of layout needs a new version, and a reader for the old one");
_Static_assert(RT_SKIP_REASONS <= RT_LENGTH((rt_job_entry){0}.skipped),
               "a job entry has no room to count another reason");

static inline bool rt_sample_has_result(const rt_sample_head *head, size_t slot) {
    return head->has_result >> slot & 1;
}

/* How many words the sample's inputs take. Its results take as many. */
static inline size_t rt_sample_words(const rt_sample_head *head) {
    return head->slots * rt_number_words((rt_number_type)head->number);
}

/* It is never 0, which marks an empty place. */
uint64_t rt_sample_checksum(const rt_sample *sample);

/* A hash that is the same in all ranks' samples of the same slots of the same call. */
uint64_t rt_sample_key(const rt_sample_head *head);

/* Checks the checksum, and that every field is in range. */
bool rt_sample_is_sound(const rt_sample *sample);

uint64_t rt_text_part_key(uint64_t text, size_t part);

/* Makes the entry for one part of a text, or returns false past the last. A text's key is
 * rt_hash_text(0, text). */
bool rt_text_part(const char *text, size_t part, rt_text_entry *entry);

/* Receives what spools hold. `samples` points into the spool, and stays valid while that is mapped.
 * Some places in it may be empty or half written, so check each with rt_sample_is_sound. */
typedef struct rt_spool_visitor rt_spool_visitor;
struct rt_spool_visitor {
    rt_status (*entry)(rt_spool_visitor *visitor, rt_entry_kind kind, const void *entry);
    rt_status (*samples)(rt_spool_visitor *visitor, const rt_sample *samples, size_t count);
};

/* Checks that every field of an entry is in range, and passes it on. */
rt_status rt_visit_entry(rt_spool_visitor *visitor, rt_entry_kind kind, const void *entry);

/* Passes on all of a chunk's entries or samples. */
rt_status rt_visit_chunk(rt_spool_visitor *visitor, const rt_chunk *chunk);

/* Room for a folder's path and a spool's name in it. */
typedef struct rt_spool_path {
    char text[4096 + 64];
} rt_spool_path;

#endif
