#include "io/spool.h"

#include "base/hash.h"
#include "io/spool_v1.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

uint64_t rt_sample_checksum(const rt_sample *sample) {
    uint64_t sum = 0;
    for (size_t at = sizeof sample->checksum; at < offsetof(rt_sample, inputs); at += sizeof sum) {
        uint64_t word;
        memcpy(&word, (const char *)sample + at, sizeof word);
        sum += rt_hash(at, word);
    }
    for (size_t i = 0; i < RT_MIN(sample->slots, (size_t)RT_SAMPLE_SLOTS); i++)
        sum += rt_hash(rt_bits(sample->inputs[i]) + i, rt_bits(sample->results[i]));
    return sum | 1;
}

uint64_t rt_sample_key(const rt_sample *sample) {
    return rt_hash(sample->call_key, sample->first_slot);
}

static bool is_known_type(uint8_t collective, uint8_t format, uint8_t is_complex) {
    return collective < RT_COLLECTIVES && format <= RT_F32 && is_complex <= 1;
}

bool rt_sample_is_sound(const rt_sample *sample) {
    return sample->checksum == rt_sample_checksum(sample) && sample->slots <= RT_SAMPLE_SLOTS &&
           sample->ranks <= INT32_MAX && sample->rank < sample->ranks &&
           sample->root < sample->ranks &&
           is_known_type(sample->collective, sample->format, sample->is_complex);
}

static bool is_terminated(const char *text, size_t size) {
    return memchr(text, '\0', size) != NULL;
}

rt_status rt_spool_check(const rt_spool_tables *tables) {
    const rt_spool_header *h = &tables->header;
    RT_REQUIRE(memcmp(h->magic, RT_SPOOL_MAGIC, sizeof h->magic) == 0, "is not a roundtree spool");
    RT_REQUIRE(h->version == RT_SPOOL_VERSION,
               "has spool version %u, but this roundtree reads %d; upgrade it", h->version,
               RT_SPOOL_VERSION);
    RT_REQUIRE(h->rank < h->ranks && h->site_count <= RT_SPOOL_SITES &&
                   h->size_count <= RT_SPOOL_SIZES && h->name_bytes <= RT_SPOOL_NAME_BYTES &&
                   is_terminated(h->library, sizeof h->library) &&
                   is_terminated(h->program, sizeof h->program) &&
                   is_terminated(h->replacement, sizeof h->replacement),
               "its header is corrupt");
    for (size_t i = 0; i < h->site_count; i++) {
        const rt_site *site = &tables->sites[i];
        RT_REQUIRE(site->module < h->name_bytes &&
                       is_terminated(tables->names + site->module, h->name_bytes - site->module) &&
                       is_known_type(site->collective, site->format, site->is_complex),
                   "call site %zu is corrupt", i + 1);
    }
    for (size_t i = 0; i < h->size_count; i++)
        RT_REQUIRE(tables->sizes[i].site < h->site_count, "count %zu is corrupt", i + 1);
    return RT_OK;
}

rt_spool_path rt_spool_path_of(const char *folder, uint32_t rank) {
    rt_spool_path path;
    snprintf(path.text, sizeof path.text, "%.4095s/rank-%u", folder, rank);
    return path;
}

static rt_status parse(const void *data, size_t bytes, rt_spool *spool) {
    RT_REQUIRE(bytes >= RT_SPOOL_SAMPLES_AT, "is cut short, or not a roundtree spool");
    spool->tables = data;
    spool->samples = (const void *)((const char *)data + RT_SPOOL_SAMPLES_AT);
    if (spool->tables->header.version == 1) {
        RT_TRY(rt_spool_migrate_v1(data, &spool->migrated));
        spool->tables = spool->migrated;
    }
    RT_TRY(rt_spool_check(spool->tables));
    RT_REQUIRE(spool->tables->header.sample_count <=
                   (bytes - RT_SPOOL_SAMPLES_AT) / sizeof(rt_sample),
               "is cut short");
    return RT_OK;
}

rt_status rt_spool_open(const char *path, rt_spool *spool) {
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    RT_REQUIRE(descriptor >= 0, "cannot open: %s", strerror(errno));
    struct stat info;
    size_t bytes = fstat(descriptor, &info) == 0 ? (size_t)info.st_size : 0;
    void *data = bytes > 0 ? mmap(NULL, bytes, PROT_READ, MAP_PRIVATE, descriptor, 0) : NULL;
    int error = errno;
    close(descriptor);
    RT_REQUIRE(data != MAP_FAILED, "cannot read: %s", strerror(error));
    *spool = (rt_spool){.mapping = data, .mapped_bytes = bytes};
    return parse(data, bytes, spool);
}

void rt_spool_close(rt_spool *spool) {
    if (spool->mapped_bytes > 0)
        munmap(spool->mapping, spool->mapped_bytes);
    free(spool->migrated);
    *spool = (rt_spool){0};
}
