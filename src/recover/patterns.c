#include "recover/patterns.h"

#include "model/trials.h"
#include "recover/trace_op.h"

rt_experiment rt_verification(rt_format format) {
    static const rt_inputs standard_normal = {.law = RT_NORMAL, .a = 0, .b = 1};
    return (rt_experiment){.inputs = &standard_normal, .format = format, .threads = 1};
}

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

/* A probe's unit is small enough that the huge value swallows any number of them, even in f16. */
#define PROBE_UNIT 0x1p-14

static double probe_huge(rt_format format) {
    return rt_power_of_two(RT_MIN(rt_formats[format].max_exponent, 100));
}

uint32_t rt_probe_answer(const rt_call *call, double sum) {
    double size = (double)rt_call_leaves(call) - sum / PROBE_UNIT;
    return size >= 2 && size <= call->ranks && size == trunc(size) ? (uint32_t)size : 0;
}

/* A range is packed as first * RANGE_BASE + last, which a double holds exactly. */
#define RANGE_BASE 0x1p26

double rt_range_value(int first, int last) {
    return first * RANGE_BASE + last;
}

static void join_ranges(void *in, void *inout, int *count, MPI_Datatype *type) {
    (void)type;
    for (int i = 0; i < *count; i++) {
        double left = ((double *)in)[i];
        double *right = (double *)inout + i;
        bool meet = fmod(left, RANGE_BASE) + 1 == floor(*right / RANGE_BASE);
        *right = meet ? left - fmod(left, RANGE_BASE) + fmod(*right, RANGE_BASE) : NAN;
    }
}

MPI_Op rt_range_op(void) {
    static MPI_Op op;
    static bool created;
    if (!created)
        created = MPI_Op_create(join_ranges, 0, &op) == MPI_SUCCESS;
    return op;
}

static void fill_tokens(const rt_filling *f, void *input) {
    const rt_call *call = &f->batch->call;
    size_t bytes = rt_formats[call->format].bytes;
    uint64_t token = rt_leaf_token(rt_token_space_of(call, f->batch->salt), f->rank);
    rt_token_fill(input, 0, rt_call_slots(call), bytes, f->batch->marks ? RT_NO_TOKEN : token);
    for (size_t i = 0; i < f->batch->marks; i++)
        rt_token_fill(input, f->marks[i].slot, 1, bytes, token);
}

static void fill_probes(const rt_filling *f, size_t slots) {
    size_t first = f->index * slots;
    for (size_t slot = 0; slot < slots; slot++)
        f->scratch[slot] = PROBE_UNIT;
    for (size_t i = 0; i < f->batch->marks; i++) {
        rt_mark mark = f->marks[i];
        if ((mark.plus == f->rank || mark.minus == f->rank) && mark.slot - first < slots)
            f->scratch[mark.slot - first] =
                (mark.plus == f->rank ? 1 : -1) * probe_huge(f->batch->call.format);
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
    rt_experiment verification = rt_verification(call->format);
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
    case RT_PATTERN_TOKENS: fill_tokens(f, input); return RT_OK;
    }
    rt_pack(call->format, f->scratch, slots, input);
    return RT_OK;
}
