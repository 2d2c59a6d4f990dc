#include "recover/patterns.h"

#include "model/probe_values.h"
#include "model/trials.h"

/* An integer input is 1 + rank % m + slot % m, which is below 2m. This gives an m for which the
 * inputs of all ranks add up to no more than the format holds exactly. */
static size_t integer_modulus(const rt_call *call) {
    size_t exact_up_to = (size_t)1 << rt_formats[call->format].precision;
    return RT_MIN(exact_up_to / (2 * (size_t)call->ranks), (size_t)1 << 20);
}

bool rt_format_can_count(const rt_call *call) {
    return integer_modulus(call) >= 1;
}

double rt_integer_input(const rt_call *call, size_t rank, size_t slot) {
    size_t modulus = integer_modulus(call);
    return (double)(1 + rank % modulus + slot % modulus);
}

static void fill_probes(const rt_filling *f, size_t slots) {
    size_t first = f->index * slots;
    for (size_t slot = 0; slot < slots; slot++)
        f->scratch[slot] = RT_PROBE_UNIT;
    for (size_t i = 0; i < f->batch->marks; i++) {
        rt_mark mark = f->marks[i];
        if ((mark.plus == f->rank || mark.minus == f->rank) && mark.slot - first < slots)
            f->scratch[mark.slot - first] =
                (mark.plus == f->rank ? 1 : -1) * rt_probe_huge(f->batch->call.format);
    }
}

static void fill_rows(const rt_filling *f, size_t slots) {
    size_t first = f->index * slots;
    memset(f->scratch, 0, slots * sizeof *f->scratch);
    for (const rt_mark *mark = f->marks; mark < f->marks + f->batch->marks; mark++)
        if (mark->slot - first < slots)
            f->scratch[mark->slot - first] =
                rt_inputs_row(f->workload->inputs, f->rank)[mark->plus];
}

rt_status rt_fill_input(const rt_filling *f, void *input) {
    const rt_call *call = &f->batch->call;
    size_t slots = rt_call_slots(call);
    uint64_t number = f->batch->first_call + f->index;
    rt_experiment verification = rt_standard_experiment(call->format);
    switch (f->batch->pattern) {
    case RT_PATTERN_WORKLOAD:
        RT_TRY(rt_leaf_values(f->workload, RT_STREAM_MEASURE, f->rank, number * slots, slots,
                              f->scratch));
        break;
    case RT_PATTERN_RANDOM:
        RT_TRY(rt_leaf_values(&verification, RT_STREAM_VERIFY, f->rank, number * slots, slots,
                              f->scratch));
        break;
    case RT_PATTERN_REPEATED:
        RT_TRY(rt_leaf_values(&verification, RT_STREAM_CALIBRATE, f->rank, number, 1, f->scratch));
        for (size_t slot = 1; slot < slots; slot++)
            f->scratch[slot] = f->scratch[0];
        break;
    case RT_PATTERN_INTEGERS:
        for (size_t slot = 0; slot < slots; slot++)
            f->scratch[slot] = rt_integer_input(call, f->rank, slot);
        break;
    case RT_PATTERN_RANGES:
        for (size_t slot = 0; slot < slots; slot++)
            f->scratch[slot] = rt_range_value((int)f->rank, (int)f->rank);
        break;
    case RT_PATTERN_ROWS: fill_rows(f, slots); break;
    case RT_PATTERN_PROBES: fill_probes(f, slots); break;
    case RT_PATTERN_TOKENS: return RT_FAIL(RT_FAILURE, "tokens are not numbers");
    }
    rt_pack(call->format, f->scratch, slots, input);
    return RT_OK;
}
