/* Seeded choices. Ranks that hold equal dice choose alike, without a message. */
#ifndef RT_TESTS_DICE_H
#define RT_TESTS_DICE_H

#include "base/hash.h"

#include <stdbool.h>

typedef struct dice {
    uint64_t state;
} dice;

/* Dice for a choice that only some ranks make, or that differs by rank. `d` does not move. */
static inline dice dice_for(const dice *d, int purpose) {
    return (dice){rt_hash(d->state, (uint64_t)purpose)};
}

static inline int roll(dice *d, int sides) {
    d->state = rt_mix(d->state);
    return (int)(d->state % (uint64_t)sides);
}

static inline bool one_in(dice *d, int sides) {
    return roll(d, sides) == 0;
}

/* Fills `order` with 0 to count - 1, shuffled. */
static inline void roll_order(dice *d, int count, int *order) {
    for (int i = 0; i < count; i++) {
        int other = roll(d, i + 1);
        order[i] = i;
        order[i] = order[other];
        order[other] = i;
    }
}

#endif
