/* The inner loop of the replay engine (model/trials.h). It adds along a tree, and finds the
 * exact residual of every addition: its rounded result minus its exact one.
 *
 * Vectorising one sum would change its order. So each lane of a vector is a trial of its own,
 * and all lanes make the same addition at the same time. */
#include "arith/simd/vector.h"

enum { GROUP = 2 }; /* vectors that walk the tree together, to hide the latency of addition */

/* How far ahead the inputs are prefetched. */
enum { LEAVES_AHEAD = 24 };

/* rt_round for vectors. Adding 1.5·2^52·ulp leaves no bit below the ulp, and ties go to even. */
static inline vector round_narrow(vector x, const rt_format_info *info) {
    vector binade = clamp(masked(x, RT_EXPONENT_MASK), rt_power_of_two(1 - info->max_exponent),
                          rt_power_of_two(info->max_exponent));
    vector shifter = binade * (1.5 * rt_power_of_two(DBL_MANT_DIG - info->precision));
    vector magnitude = (absolute(x) + shifter) - shifter;
    magnitude = choose(magnitude > info->largest, broadcast(INFINITY), magnitude);
    return (vector)((vector_bits)magnitude | (vector_bits)masked(x, RT_SIGN_MASK));
}

void RT_SIMD(round)(rt_format format, double *values, size_t count) {
    const rt_format_info info = rt_formats[format];
    for (size_t i = 0; format != RT_F64 && i < count; i += WIDTH)
        store(values + i, round_narrow(load(values + i), &info));
}

typedef struct state {
    vector sum, error;
    vector per_unit, partial_squares, residual_squares;
    vector_bits stagnant;
} state;

/* Makes one addition. `narrow` is the format to round to, or NULL for binary64. */
SPECIALISED void add(state *s, vector a, vector b, const rt_format_info *narrow, bool moments) {
    /* Knuth's TwoSum: sum − residual = a + b, exactly. */
    vector sum = a + b;
    vector b_seen = sum - a;
    vector residual = subtract_aside(subtract_aside(sum, b_seen), a) + subtract_aside(b_seen, b);
    if (narrow) {
        /* Rounding a sum twice is harmless, as binary64 has over 2p + 2 bits (Figueroa, 1995). */
        vector rounded = round_narrow(sum, narrow);
        residual += rounded - sum;
        sum = rounded;
    }
    s->sum = sum;
    s->error += residual;
    if (moments) {
        vector partial = sum * s->per_unit;
        vector local = residual * s->per_unit;
        s->partial_squares += partial * partial;
        s->residual_squares += local * local;
        s->stagnant -= ((sum == a) | (sum == b)) & (residual != 0);
    }
}

/* Finds each trial's Σ|p_i|, and from it the unit in which its squares are summed. */
static void start_moments(const rt_replay_job *job, rt_replay_lanes *lanes) {
    vector magnitude[RT_LANES / WIDTH] = {0};
    for (size_t leaf = 0; leaf < job->leaves; leaf++) {
        UNROLLED for (size_t v = 0; v < RT_LANES / WIDTH; v++) {
            magnitude[v] += absolute(load(job->inputs + leaf * job->stride + v * WIDTH));
        }
    }
    for (size_t v = 0; v < RT_LANES / WIDTH; v++) {
        store(lanes->magnitude + v * WIDTH, magnitude[v]);
        store(lanes->unit + v * WIDTH,
              clamp(masked(magnitude[v], RT_EXPONENT_MASK), DBL_MIN, 1 / DBL_MIN));
    }
}

static inline void finish(const state *s, size_t lane, bool moments, rt_replay_lanes *lanes) {
    store(lanes->sum + lane, s->sum);
    store(lanes->error + lane, s->error);
    if (moments) {
        store(lanes->partial_squares + lane, s->partial_squares);
        store(lanes->residual_squares + lane, s->residual_squares);
        store(lanes->stagnant + lane, __builtin_convertvector(s->stagnant, vector));
    }
}

/* Walks the tree for GROUP vectors of trials, from `lane` on. The latest sum stays in a
 * register. Since the additions come in postorder, there are only three cases:
 *
 *     the operands          what is done
 *     two leaves            a new subtree starts: push the latest sum, and add the leaves
 *     a leaf and a sum      that sum is the latest one: add the leaf to it
 *     two sums              one is the latest, and the other is on top of the stack: pop, add
 *
 * Operands below `leaves` are leaves. The first push saves nothing of use, and is never popped. */
SPECIALISED void walk(const rt_replay_job *job, size_t lane, const rt_format_info *narrow,
                      bool moments, rt_replay_lanes *lanes) {
    const double *inputs = job->inputs + lane;
    const size_t leaves = job->leaves;
    const size_t stride = job->stride;
    const uint32_t *operands = job->operands;
    double *top = job->stack;
    state s[GROUP];
    UNROLLED for (size_t g = 0; g < GROUP; g++) {
        s[g] = (state){.sum = load(inputs + g * WIDTH)};
        if (moments)
            s[g].per_unit = 1 / load(lanes->unit + lane + g * WIDTH);
    }
    for (size_t j = 0; j + 1 < leaves; j++) {
        size_t low = RT_MIN(operands[2 * j], operands[2 * j + 1]);
        size_t high = RT_MAX(operands[2 * j], operands[2 * j + 1]);
        /* Most trees take their leaves roughly in order, one for each addition. */
        const double *soon = inputs + RT_MIN(j + LEAVES_AHEAD, leaves - 1) * stride;
        UNROLLED for (size_t line = 0; line < GROUP * WIDTH; line += 64 / sizeof(double)) {
            __builtin_prefetch(soon + line);
        }
        if (high < leaves) {
            UNROLLED for (size_t g = 0; g < GROUP; g++) {
                store(top + g * WIDTH, s[g].sum);
                s[g].sum = load(inputs + high * stride + g * WIDTH);
            }
            top += GROUP * WIDTH;
        }
        const double *other = low < leaves ? inputs + low * stride : (top -= GROUP * WIDTH);
        UNROLLED for (size_t g = 0; g < GROUP; g++) {
            add(&s[g], s[g].sum, load(other + g * WIDTH), narrow, moments);
        }
    }
    UNROLLED for (size_t g = 0; g < GROUP; g++) finish(&s[g], lane + g * WIDTH, moments, lanes);
}

void RT_SIMD(replay)(const rt_replay_job *job, rt_replay_lanes *lanes) {
    const rt_format_info info = rt_formats[job->format];
    if (job->with_moments)
        start_moments(job, lanes);
    for (size_t lane = 0; lane < RT_LANES; lane += GROUP * WIDTH) {
        if (job->format == RT_F64 && job->with_moments)
            walk(job, lane, NULL, true, lanes);
        else if (job->format == RT_F64)
            walk(job, lane, NULL, false, lanes);
        else if (job->with_moments)
            walk(job, lane, &info, true, lanes);
        else
            walk(job, lane, &info, false, lanes);
    }
}
