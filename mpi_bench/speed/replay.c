/* The SIMD replay of a tree, against a plain loop. */
#include "race.h"

#include "model/inputs.h"
#include "model/replay.h"
#include "tree/families.h"

enum { TERMS = 1 << 20, LEAVES = 1024, TRIALS = 96, REPEATS = 20, TURNS = 101 };

static _Alignas(64) double values[TERMS];
static _Alignas(64) double by_trial[TRIALS][LEAVES];
static double sums[TRIALS], errors[TRIALS];
static volatile double sink;

static void replay(void *tree) {
    for (int i = 0; i < REPEATS; i++)
        rt_replay(tree, RT_F64, values, TRIALS, sums, errors);
}

/* Each trial's inputs are contiguous, which is the layout that suits this loop. */
static void scalar_replay(void *context) {
    const rt_addition *additions = rt_tree_additions(context);
    double nodes[2 * LEAVES];
    for (size_t n = 0; n < (size_t)REPEATS * TRIALS; n++) {
        double error = 0;
        memcpy(nodes, by_trial[n % TRIALS], sizeof by_trial[0]);
        for (size_t j = 0; j + 1 < LEAVES; j++) {
            double a = nodes[additions[j].left];
            double b = nodes[additions[j].right];
            double sum = nodes[LEAVES + j] = a + b;
            double b_seen = sum - a;
            error += ((sum - b_seen) - a) + (b_seen - b);
        }
        sink = error;
    }
}

int main(void) {
    rt_draw_job job = {.leaves = TERMS / RT_LANES, .scale = 1};
    RT_OWNED_BY(rt_tree) *tree = NULL;
    if (rt_tree_pairwise(LEAVES, &tree) != RT_OK)
        return RT_FAILURE;
    rt_active_simd()->normal(&job, values);
    memcpy(by_trial, values, sizeof by_trial);
    race("replay", replay, scalar_replay, tree, TURNS, true);
    printf("{\"name\": \"replayed values\", \"ours\": %d}\n", REPEATS * TRIALS * LEAVES);

    return 0;
}
