#include "audit/runtime/spool_writer.h"

#include "audit/runtime/audit.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

enum {
    FIRST_CALLS = 128, /* of a site, which are all sampled; see priority_of in sampling.c */
    FIRST_CAPACITY = 512,
    MOST_SAMPLES = 12288, /* 7.5 MB */
    /* Rank 0 reviews the whole job's samples, so larger jobs keep fewer on each rank. */
    JOB_SAMPLES = 1 << 21,
};

double rt_priority_limit;

static struct {
    int descriptor; /* -1 in memory alone */
    rt_sample *samples;
    size_t capacity, most;
    size_t search; /* no place before this one is empty */
} spool = {.descriptor = -1};

/* Claims the blocks first: a store to a mapped page that the disk has no room for is fatal. */
static int extend_file(size_t from, size_t to) {
    struct rlimit limit;
    if (getrlimit(RLIMIT_FSIZE, &limit) == 0 && to > limit.rlim_cur)
        return EFBIG;
    return posix_fallocate(spool.descriptor, (off_t)from, (off_t)(to - from));
}

static void *map(size_t bytes, size_t offset) {
    bool on_disk = spool.descriptor >= 0;
    void *memory = mmap(NULL, bytes, PROT_READ | PROT_WRITE,
                        on_disk ? MAP_SHARED : MAP_PRIVATE | MAP_ANONYMOUS, spool.descriptor,
                        on_disk ? (off_t)offset : 0);
    return memory == MAP_FAILED ? NULL : memory;
}

static int map_file(const char *path) {
    spool.descriptor = open(path, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (spool.descriptor < 0)
        return errno;
    int error = extend_file(0, RT_SPOOL_SAMPLES_AT);
    if (!error && !(rt_audit.tables = map(RT_SPOOL_SAMPLES_AT, 0)))
        error = errno;
    if (error) {
        unlink(path);
        close(spool.descriptor);
        spool.descriptor = -1;
    }
    return error;
}

int rt_spool_create(const rt_spool_header *header) {
    int error =
        rt_audit.folder[0] ? map_file(rt_spool_path_of(rt_audit.folder, header->rank).text) : 0;
    if (!rt_audit.tables)
        rt_audit.tables = map(RT_SPOOL_SAMPLES_AT, 0);
    if (rt_audit.tables)
        rt_audit.tables->header = *header;
    rt_priority_limit = FIRST_CALLS;
    spool.most =
        RT_MAX(RT_MIN(JOB_SAMPLES / header->ranks, (size_t)MOST_SAMPLES), (size_t)FIRST_CAPACITY);
    if (header->samples_everything && spool.descriptor >= 0) {
        spool.most = SIZE_MAX;
        rt_priority_limit = INFINITY;
    } else if (header->samples_everything && rt_audit.tables) {
        rt_audit.tables->header.ran_out_of_room = true;
    }
    return error;
}

static bool grow(void) {
    size_t capacity =
        RT_MIN(spool.capacity + RT_MAX(RT_MIN(spool.capacity, 1U << 16), (size_t)FIRST_CAPACITY),
               spool.most);
    size_t before = spool.capacity * sizeof(rt_sample);
    size_t after = capacity * sizeof(rt_sample);
    if (spool.descriptor >= 0 &&
        extend_file(RT_SPOOL_SAMPLES_AT + before, RT_SPOOL_SAMPLES_AT + after) != 0)
        return false;
    void *memory = before ? mremap(spool.samples, before, after, MREMAP_MAYMOVE)
                          : map(after, RT_SPOOL_SAMPLES_AT);
    if (!memory || memory == MAP_FAILED)
        return false;
    spool.samples = memory;
    spool.capacity = capacity;
    return true;
}

/* Lowers the limit until a quarter of the places are empty. Priorities agree across the ranks, so
 * what the strictest rank keeps, all keep. */
static void thin_out(void) {
    enum { LOWEST_EXPONENT = -20 };
    rt_priority_limit = RT_MIN(rt_priority_limit, 0x1p60);
    for (size_t emptied = 0;
         4 * emptied <= spool.capacity && rt_priority_limit > rt_power_of_two(LOWEST_EXPONENT);) {
        rt_priority_limit /= 2;
        for (size_t i = 0; i < spool.capacity; i++)
            if (spool.samples[i].checksum && spool.samples[i].priority >= rt_priority_limit) {
                spool.samples[i].checksum = 0;
                spool.search = 0;
                emptied++;
            }
    }
}

static bool find_empty_place(void) {
    while (spool.search < spool.capacity && spool.samples[spool.search].checksum)
        spool.search++;
    return spool.search < spool.capacity;
}

void rt_spool_commit(rt_sample *sample) {
    rt_spool_header *header = &rt_audit.tables->header;
    if (!find_empty_place() && spool.capacity < spool.most && !grow()) {
        spool.most = spool.capacity;
        header->ran_out_of_room = true;
    }
    if (!find_empty_place())
        thin_out();
    if (!find_empty_place() || sample->priority >= rt_priority_limit)
        return;
    /* The checksum goes in last, so that a kill leaves the place empty rather than half full. */
    rt_sample *place = &spool.samples[spool.search];
    sample->checksum = 0;
    *place = *sample;
    atomic_signal_fence(memory_order_seq_cst);
    place->checksum = rt_sample_checksum(sample);
    header->sample_count = RT_MAX(header->sample_count, spool.search + 1);
}

const rt_sample *rt_spool_samples(void) {
    return spool.samples;
}

void rt_spool_release_samples(void) {
    if (spool.capacity > 0)
        munmap(spool.samples, spool.capacity * sizeof(rt_sample));
    if (spool.descriptor >= 0)
        close(spool.descriptor);
    spool.capacity = spool.search = 0;
    spool.descriptor = -1;
}

void rt_spool_finish(void) {
    rt_spool_release_samples();
    munmap(RT_TAKE(rt_audit.tables), RT_SPOOL_SAMPLES_AT);
}
