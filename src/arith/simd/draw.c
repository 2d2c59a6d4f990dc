/* Random inputs. The loops are plain and branch-free, for the compiler to vectorise. */
#include "arith/elementary.h"
#include "arith/random.h"
#include "arith/simd/vector.h"

enum {
    PAIRS = RT_LANES / 2, /* one counter gives two trials of a leaf */
    BATCH_LEAVES = 32,    /* short loops over a batch overlap better than one long loop body */
    BATCH = BATCH_LEAVES * PAIRS,
};

typedef struct batch {
    uint64_t first_bits[BATCH], second_bits[BATCH];
    double first[BATCH], second[BATCH];
} batch;

static inline void make_uniform(batch *b, size_t count) {
    for (size_t i = 0; i < count; i++) {
        b->first[i] = rt_unit_interval(b->first_bits[i]);
        b->second[i] = rt_unit_interval(b->second_bits[i]);
    }
}

/* Box–Muller: sqrt(−2 ln U)·(cos θ, sin θ). Here θ lies within ±π/4, and two spare bits reflect it
 * into the other three quarters of the circle. */
static inline void make_normal(batch *b, size_t count) {
    for (size_t i = 0; i < count; i++)
        b->first[i] = -2 * rt_log((rt_small_integer(b->first_bits[i] >> 12) + 0.5) * 0x1p-52);
    for (size_t i = 0; i < count; i++) {
        uint64_t bits = b->second_bits[i];
        double sine = rt_small_sine((rt_small_integer(bits >> 12) - 0x1p51) * (M_PI_2 * 0x1p-52));
        double radius = sqrt(b->first[i]);
        uint64_t x = rt_bits(radius * sqrt(1 - sine * sine)) ^ bits << 63;
        uint64_t y = rt_bits(radius * sine);
        uint64_t swap = (x ^ y) & (0 - (bits >> 1 & 1));
        b->first[i] = rt_from_bits(x ^ swap);
        b->second[i] = rt_from_bits(y ^ swap);
    }
}

SPECIALISED void draw(const rt_draw_job job, bool normal, double *out) {
    for (size_t done = 0; done < job.leaves; done += BATCH_LEAVES) {
        size_t count = RT_MIN(job.leaves - done, BATCH_LEAVES) * PAIRS;
        _Alignas(64) batch b;
        for (size_t i = 0; i < count; i++) {
            rt_random_pair bits =
                rt_random(job.seed, job.stream, job.block, (job.first_leaf + done) * PAIRS + i);
            b.first_bits[i] = bits.first;
            b.second_bits[i] = bits.second;
        }
        if (normal)
            make_normal(&b, count);
        else
            make_uniform(&b, count);
        for (size_t i = 0; i < count; i += WIDTH) {
            double *lanes = out + (done + i / PAIRS) * RT_LANES + i % PAIRS;
            store(lanes, job.offset + job.scale * load(b.first + i));
            store(lanes + PAIRS, job.offset + job.scale * load(b.second + i));
        }
    }
}

void RT_SIMD(uniform)(const rt_draw_job *job, double *out) {
    draw(*job, false, out);
}

void RT_SIMD(normal)(const rt_draw_job *job, double *out) {
    draw(*job, true, out);
}
