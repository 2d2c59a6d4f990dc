#include "audit/runtime/recording/chunks.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

/* The job's own memory comes first. */
enum { MOST_CHUNKS_IN_MEMORY = (256 << 20) / RT_CHUNK_BYTES };

/* Chunks that were mapped together. */
typedef struct row {
    rt_chunk *chunks;
    size_t count;
} row;

static struct {
    int descriptor;  /* -1 for memory alone */
    rt_chunk *first; /* of the file, which the host's ranks share */
    bool overflowed;
    rt_chunk_head head;
    RT_LIST_OF(row) rows;
    size_t in_memory;
} spool = {.descriptor = -1};

static struct {
    rt_spool_path path;
    bool is_owner; /* this rank made it */
} file;

/* Claims the blocks first: a store to a mapped page that the disk has no room for is fatal. */
static rt_chunk *map_file(uint64_t first, size_t count) {
    struct rlimit limit;
    if (getrlimit(RLIMIT_FSIZE, &limit) == 0 && (first + count) * RT_CHUNK_BYTES > limit.rlim_cur) {
        errno = EFBIG;
        return NULL;
    }
    off_t offset = (off_t)(first * RT_CHUNK_BYTES);
    errno = posix_fallocate(spool.descriptor, offset, (off_t)(count * RT_CHUNK_BYTES));
    if (errno)
        return NULL;
    void *memory = mmap(NULL, count * RT_CHUNK_BYTES, PROT_READ | PROT_WRITE, MAP_SHARED,
                        spool.descriptor, offset);
    return memory == MAP_FAILED ? NULL : memory;
}

/* If the job has closed a standard stream, what it prints later must not land in the spool. */
static int open_above_standard_streams(const char *path, int flags) {
    int descriptor = open(path, O_RDWR | O_CLOEXEC | flags, 0666);
    if (descriptor < 0 || descriptor > STDERR_FILENO)
        return descriptor;
    int higher = fcntl(descriptor, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
    int error = errno;
    close(descriptor);
    errno = error;
    return higher;
}

static int open_file(int flags) {
    spool.descriptor = open_above_standard_streams(file.path.text, flags);
    if (spool.descriptor < 0)
        return errno;
    if ((spool.first = map_file(0, 1)))
        return 0;
    int error = errno;
    close(spool.descriptor);
    spool.descriptor = -1;
    return error;
}

/* Hosts need not share a file system, so each makes the folder. Another job with the same name may
 * remove that as it ends, just before our file is in it. */
static int create_file(void) {
    enum { ATTEMPTS = 5 };
    int error = ENOENT;
    for (int attempt = 0; attempt < ATTEMPTS && error == ENOENT; attempt++) {
        if (mkdir(rt_audit.folder, 0777) != 0 && errno == ENOENT)
            rt_make_directory(rt_audit.folder);
        error = open_file(O_CREAT | O_EXCL);
    }
    file.is_owner = true;
    if (error)
        return error;
    spool.first->head = spool.head;
    spool.first->head.kind = RT_FIRST_CHUNK;
    spool.first->head.used = 1;
    return 0;
}

int rt_chunks_open(uint64_t run) {
    int ranks;
    PMPI_Comm_size(rt_audit.comm, &ranks);
    spool.head = (rt_chunk_head){.magic = RT_SPOOL_MAGIC,
                                 .version = RT_SPOOL_VERSION,
                                 .rank = (uint32_t)rt_audit.rank,
                                 .ranks = (uint32_t)ranks,
                                 .run = run};
    file.is_owner = false;
    if (!rt_audit.folder[0])
        return 0;
    MPI_Comm host;
    int place;
    PMPI_Comm_split_type(rt_audit.comm, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &host);
    PMPI_Comm_rank(host, &place);
    int first_rank = rt_audit.rank;
    PMPI_Bcast(&first_rank, 1, MPI_INT, 0, host);
    snprintf(file.path.text, sizeof file.path.text, "%s/host-%d-%08" PRIx32, rt_audit.folder,
             first_rank, (uint32_t)run);
    int error = place == 0 ? create_file() : 0;
    PMPI_Bcast(&error, 1, MPI_INT, 0, host);
    PMPI_Comm_free(&host);
    return place == 0 || error ? error : open_file(0);
}

static rt_chunk *take_memory(size_t count) {
    if (spool.in_memory + count > MOST_CHUNKS_IN_MEMORY)
        return NULL;
    void *memory = mmap(NULL, count * RT_CHUNK_BYTES, PROT_READ | PROT_WRITE,
                        MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (memory == MAP_FAILED)
        return NULL;
    spool.in_memory += count;
    return memory;
}

rt_chunk *rt_chunks_take(rt_chunk_kind kind, size_t count) {
    int saved_errno = errno;
    rt_chunk *chunks = NULL;
    if (RT_RESERVE(spool.rows.items, spool.rows.capacity, spool.rows.count + 1) != RT_OK)
        return NULL;
    if (spool.first && !spool.overflowed) {
        chunks =
            map_file(__atomic_fetch_add(&spool.first->head.used, count, __ATOMIC_RELAXED), count);
        spool.overflowed = !chunks;
    }
    if (!chunks)
        chunks = take_memory(count);
    for (size_t i = 0; chunks && i < count; i++) {
        chunks[i].head = spool.head;
        atomic_signal_fence(memory_order_seq_cst);
        chunks[i].head.kind = kind;
    }
    if (chunks)
        spool.rows.items[spool.rows.count++] = (row){chunks, count};
    errno = saved_errno;
    return chunks;
}

bool rt_chunks_overflowed(void) {
    return spool.overflowed;
}

rt_status rt_chunks_visit(rt_spool_visitor *visitor) {
    for (size_t r = 0; r < spool.rows.count; r++)
        for (size_t i = 0; i < spool.rows.items[r].count; i++)
            RT_TRY(rt_visit_chunk(visitor, &spool.rows.items[r].chunks[i]));
    return RT_OK;
}

void rt_chunks_release(rt_chunk_kind kind) {
    for (size_t i = 0; i < spool.rows.count; i++) {
        row *r = &spool.rows.items[i];
        if (r->count == 0 || r->chunks->head.kind != kind)
            continue;
        munmap(r->chunks, r->count * RT_CHUNK_BYTES);
        r->count = 0;
    }
}

void rt_chunks_close(void) {
    rt_chunks_release(RT_SAMPLE_CHUNK);
    rt_chunks_release(RT_ENTRY_CHUNK);
    free(spool.rows.items);
    if (spool.first)
        munmap(spool.first, RT_CHUNK_BYTES);
    if (spool.descriptor >= 0)
        close(spool.descriptor);
    memset(&spool, 0, sizeof spool);
    spool.descriptor = -1;
}

void rt_chunks_remove_file(void) {
    if (!file.is_owner)
        return;
    unlink(file.path.text);
    rmdir(rt_audit.folder);
}
