#include "finder/asking.h"

#include "base/hash.h"
#include "model/probe_values.h"

static size_t vector_bytes(const rt_asker *a) {
    return a->leaves * rt_formats[a->format].bytes;
}

rt_status rt_asker_start(rt_asker *a) {
    enum { MOST_QUEUED_BYTES = 64 << 20 };
    a->capacity = RT_MAX(RT_MIN(a->capacity, MOST_QUEUED_BYTES / vector_bytes(a)), 1);
    RT_TRY(RT_NEW(a->values, a->leaves));
    RT_TRY(RT_NEW_ALIGNED(a->packed, a->capacity * vector_bytes(a)));
    RT_TRY(RT_NEW(a->questions, a->capacity));
    return RT_NEW(a->results, a->capacity);
}

void rt_asker_clear(rt_asker *a) {
    free(a->values);
    free(a->packed);
    free(a->questions);
    free(a->results);
}

rt_status rt_hear_answers(rt_asker *a) {
    size_t count = a->queued;
    if (count == 0)
        return RT_OK;
    a->queued = 0;
    a->sums += count;
    a->calls++;
    int code = a->function(a->packed, a->leaves, count, a->results, a->context);
    if (code != 0)
        return RT_FAIL(RT_FAILURE, "the function that sums gave up with the code %d", code);
    for (size_t i = 0; i < count; i++)
        if (a->questions[i].total)
            *a->questions[i].total += a->results[i];
        else
            a->surprises += a->results[i] != a->questions[i].expected;
    return RT_OK;
}

static rt_status queue(rt_asker *a, rt_question question) {
    rt_pack(a->format, a->values, a->leaves, a->packed + a->queued * vector_bytes(a));
    memset(a->values, 0, a->leaves * sizeof *a->values);
    a->questions[a->queued++] = question;
    return a->queued == a->capacity ? rt_hear_answers(a) : RT_OK;
}

rt_status rt_ask(rt_asker *a, double *total) {
    return queue(a, (rt_question){.total = total});
}

rt_status rt_expect(rt_asker *a, double expected) {
    return queue(a, (rt_question){.expected = expected});
}

size_t rt_countable(const rt_asker *a) {
    return (size_t)1 << rt_formats[a->format].precision;
}

rt_status rt_answer_probes(rt_asker *a, size_t leaves, rt_probe *probes, size_t count) {
    RT_OWNED double *sums = NULL;
    RT_TRY(RT_NEW(sums, count));
    for (size_t i = 0; i < count; i++)
        for (size_t first = 0; first < leaves; first += rt_countable(a)) {
            for (size_t leaf = first, end = RT_MIN(leaves, first + rt_countable(a)); leaf < end;
                 leaf++)
                a->values[leaf] = RT_PROBE_UNIT;
            a->values[probes[i].pivot] = rt_probe_huge(a->format);
            a->values[probes[i].other] = -rt_probe_huge(a->format);
            RT_TRY(rt_ask(a, &sums[i]));
        }
    RT_TRY(rt_hear_answers(a));
    for (size_t i = 0; i < count; i++)
        probes[i].answer = rt_probe_answer(leaves, sums[i]);
    return RT_OK;
}

uint64_t rt_draw_bits(rt_asker *a) {
    return rt_hash(1, a->draws++);
}
