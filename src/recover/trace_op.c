#include "recover/trace_op.h"

#include "base/hash.h"

#include <execinfo.h>
#include <pthread.h>

static struct {
    pthread_mutex_t lock; /* a library's progress thread may apply the op too */
    rt_trace *trace;
    rt_token_space space;
    size_t components;
    rt_status status;
    rt_trace_extra extra;
    uint64_t extra_digest;
} tracing = {.lock = PTHREAD_MUTEX_INITIALIZER};

rt_token_space rt_token_space_of(const rt_call *call, uint64_t salt) {
    return (rt_token_space){8 * (unsigned)rt_formats[call->format].bytes, salt};
}

static size_t low_end(size_t bytes) {
    return __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? 0 : sizeof(uint64_t) - bytes;
}

uint64_t rt_token_load(const void *slots, size_t slot, size_t bytes) {
    uint64_t token = 0;
    memcpy((char *)&token + low_end(bytes), (const char *)slots + slot * bytes, bytes);
    return token;
}

void rt_token_fill(void *slots, size_t first, size_t count, size_t bytes, uint64_t token) {
    enum { CACHED = 4096 };
    char *start = (char *)slots + first * bytes;
    memcpy(start, (const char *)&token + low_end(bytes), bytes);
    for (size_t filled = bytes, more; filled < count * bytes; filled += more) {
        more = RT_MIN(RT_MIN(filled, CACHED), count * bytes - filled);
        memcpy(start + filled, start, more);
    }
}

/* Slots are all equal if they equal themselves shifted by one, which memcmp checks at full speed.
 */
size_t rt_token_run(const void *slots, size_t first, size_t end, size_t bytes) {
    enum { LONGEST = 1024 };
    const char *start = (const char *)slots + first * bytes;
    size_t length = RT_MIN(end - first, LONGEST);
    while (length > 1 && memcmp(start, start + bytes, (length - 1) * bytes) != 0)
        length /= 2;
    return length;
}

static uint64_t digest_of_callers(void) {
    enum { DEPTH = 12 };
    void *frames[DEPTH];
    uint64_t digest = 1;
    for (int depth = backtrace(frames, DEPTH); depth-- > 0;)
        digest = rt_hash(digest, (uintptr_t)frames[depth]);
    return digest;
}

static void record_additions(void *in, void *inout, int *count, MPI_Datatype *type) {
    (void)type;
    size_t bytes = tracing.space.bits / 8;
    size_t end = (size_t)*count * tracing.components;
    pthread_mutex_lock(&tracing.lock);
    if (tracing.extra == RT_WITH_VOLUME)
        tracing.extra_digest += end;
    if (tracing.extra == RT_WITH_CALLERS && tracing.extra_digest == 0)
        tracing.extra_digest = digest_of_callers();
    for (size_t first = 0, run; first < end; first += run) {
        run = rt_token_run(inout, first, first + rt_token_run(in, first, end, bytes), bytes);
        rt_record record = {RT_NO_TOKEN, rt_token_load(in, first, bytes),
                            rt_token_load(inout, first, bytes)};
        if (record.left != RT_NO_TOKEN && record.right != RT_NO_TOKEN) {
            record.result = rt_sum_token(tracing.space, record.left, record.right);
            if (tracing.status == RT_OK)
                tracing.status = rt_trace_add(tracing.trace, record);
        }
        rt_token_fill(inout, first, run, bytes, record.result);
    }
    pthread_mutex_unlock(&tracing.lock);
}

MPI_Op rt_trace_op_begin(const rt_batch *batch, rt_trace *trace) {
    rt_trace_clear(trace);
    tracing.trace = trace;
    tracing.space = rt_token_space_of(&batch->call, batch->salt);
    tracing.components = rt_call_components(&batch->call);
    tracing.extra = batch->extra;
    tracing.extra_digest = 0;
    tracing.status = RT_OK;
    MPI_Op op;
    MPI_Op_create(record_additions, 1, &op);
    return op;
}

uint64_t rt_trace_op_extra(void) {
    return tracing.extra_digest;
}

rt_status rt_trace_op_end(MPI_Op op) {
    MPI_Op_free(&op);
    return tracing.status == RT_OK ? RT_OK : RT_FAIL(tracing.status, "out of memory while tracing");
}

void rt_fill_tokens(const rt_filling *f, void *input) {
    const rt_call *call = &f->batch->call;
    size_t bytes = rt_formats[call->format].bytes;
    uint64_t token = rt_leaf_token(rt_token_space_of(call, f->batch->salt), f->rank);
    rt_token_fill(input, 0, rt_call_slots(call), bytes, f->batch->marks ? RT_NO_TOKEN : token);
    for (size_t i = 0; i < f->batch->marks; i++)
        rt_token_fill(input, f->marks[i].slot, 1, bytes, token);
}
