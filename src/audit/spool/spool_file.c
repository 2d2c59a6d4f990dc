#include "audit/spool/spool_file.h"

#include "audit/spool/spool_v1.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

rt_status rt_spool_parse(void *data, size_t bytes, rt_spool_file *file) {
    const rt_chunk_head *head = data;
    *file = (rt_spool_file){.data = data, .bytes = bytes};
    RT_REQUIRE(bytes >= sizeof *head &&
                   memcmp(head->magic, RT_SPOOL_MAGIC, sizeof head->magic) == 0,
               "is not a roundtree spool");
    file->version = head->version;
    if (file->version == 1)
        return rt_spool_v1_parse(file);
    RT_REQUIRE(file->version >= 2 && file->version <= RT_SPOOL_VERSION,
               "has spool version %u, but this roundtree reads up to %d; upgrade it", file->version,
               RT_SPOOL_VERSION);
    file->run = head->run;
    file->is_cut_short = bytes / RT_CHUNK_BYTES < head->used;
    return RT_OK;
}

rt_status rt_spool_open(const char *path, rt_spool_file *file) {
    *file = (rt_spool_file){0};
    int descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    RT_REQUIRE(descriptor >= 0, "cannot open: %s", strerror(errno));
    struct stat info;
    size_t bytes = fstat(descriptor, &info) == 0 ? (size_t)info.st_size : 0;
    void *data = bytes > 0 ? mmap(NULL, bytes, PROT_READ, MAP_PRIVATE, descriptor, 0) : NULL;
    int error = errno;
    close(descriptor);
    RT_REQUIRE(data != MAP_FAILED, "cannot read: %s", strerror(error));
    return rt_spool_parse(data, bytes, file);
}

rt_status rt_spool_visit(const rt_spool_file *file, rt_spool_visitor *visitor) {
    if (file->version == 1)
        return rt_spool_v1_visit(file, visitor);
    const rt_chunk *chunks = file->data;
    for (size_t i = 1; i < file->bytes / RT_CHUNK_BYTES; i++) {
        if (chunks[i].head.kind == RT_UNUSED_CHUNK)
            continue;
        RT_REQUIRE(chunks[i].head.run == file->run && chunks[i].head.kind <= RT_SAMPLE_CHUNK,
                   "is corrupt at byte %zu", i * RT_CHUNK_BYTES);
        RT_TRY(rt_visit_chunk(visitor, &chunks[i]));
    }
    return RT_OK;
}

void rt_spool_close(rt_spool_file *file) {
    if (file->bytes > 0)
        munmap(file->data, file->bytes);
    *file = (rt_spool_file){0};
}
