#include "arith/term_sums.h"

#include "arith/environment.h"
#include "arith/simd.h"
#include "base/memory.h"

/* Fewer terms of one result are not worth the SIMD routine's start and finish. */
enum { WORTH_LANES = 32 };

/* The three arrays hold all the real parts, and then all the imaginary ones. */
typedef struct running {
    rt_running_sums sums;
    size_t results;
} running;

static rt_running_sums sums_from(rt_running_sums all, size_t index) {
    return (rt_running_sums){all.high + index, all.low + index, all.lost + index};
}

static void add_to_running(const running *r, const rt_term_block *block, const double *terms) {
    rt_running_sums sums = sums_from(r->sums, block->part * r->results);
    if (rt_has_one_result(block) && block->count >= WORTH_LANES) {
        rt_active_simd()->add_to_one(sums_from(sums, block->first_result), terms, block->count);
    } else if (!block->results && block->result_step == 1) {
        rt_active_simd()->add_to_each(sums_from(sums, block->first_result), terms, block->count);
    } else {
        for (size_t i = 0; i < block->count; i++)
            rt_add_to_running(sums, rt_result_of_term(block, i), terms[i]);
    }
}

/* A product that does not split has a NaN for its rest, which leaves its slot undecided. */
static void visit_for_pairs(void *context, const rt_term_block *block) {
    if (!block->y) {
        add_to_running(context, block, block->x);
        return;
    }
    _Alignas(64) double rounded[RT_WALKED_AT_ONCE];
    _Alignas(64) double rests[RT_WALKED_AT_ONCE];
    rt_active_simd()->multiply(block->x, block->y, block->count, rounded, rests);
    add_to_running(context, block, rounded);
    add_to_running(context, block, rests);
}

rt_status rt_sum_terms_in_pairs(const rt_terms *terms, rt_term_sums sums, rt_pair *pairs) {
    size_t slots = rt_slots_of(sums);
    RT_OWNED double *memory = NULL;
    RT_TRY(RT_NEW(memory, 3 * slots));
    running r = {{memory, memory + slots, memory + 2 * slots}, sums.results};
    RT_TRY(rt_walk_terms(terms, sums, visit_for_pairs, &r));
    for (size_t part = 0; part < sums.parts; part++)
        for (size_t result = 0; result < sums.results; result++)
            pairs[result * sums.parts + part] =
                rt_bounded_pair_of(r.sums, part * sums.results + result);
    return RT_OK;
}

typedef struct choice {
    rt_chosen_slots slots;
    size_t parts;
} choice;

/* NULL if the term's slot is not chosen. An index below `first_place` wraps round, past the end. */
static rt_accumulator *accumulator_for(const choice *c, const rt_term_block *block, size_t term) {
    size_t slot = rt_result_of_term(block, term) * c->parts + block->part;
    size_t index = (c->slots.places ? c->slots.places[slot] : slot) - c->slots.first_place;
    return index < c->slots.count ? &c->slots.accumulators[index] : NULL;
}

static void visit_for_accumulators(void *context, const rt_term_block *block) {
    if (rt_has_one_result(block)) {
        rt_accumulator *sum = accumulator_for(context, block, 0);
        if (sum && block->y)
            rt_accumulator_add_products(sum, block->x, block->y, block->count);
        else if (sum)
            rt_accumulator_add_all(sum, block->x, block->count);
        return;
    }
    for (size_t i = 0; i < block->count; i++) {
        rt_accumulator *sum = accumulator_for(context, block, i);
        if (sum && block->y)
            rt_accumulator_add_product(sum, block->x[i], block->y[i]);
        else if (sum)
            rt_accumulator_add(sum, block->x[i]);
    }
}

rt_status rt_sum_terms_in_accumulators(const rt_terms *terms, rt_term_sums sums,
                                       rt_chosen_slots chosen) {
    return rt_walk_terms(terms, sums, visit_for_accumulators, &(choice){chosen, sums.parts});
}

rt_status rt_accumulator_add_terms(rt_accumulator *sums, const rt_terms *terms) {
    rt_term_sums counted;
    RT_TRY(rt_count_term_sums(terms, false, &counted));
    rt_fp_environment saved = rt_enter_default_arithmetic();
    rt_status status = rt_sum_terms_in_accumulators(
        terms, counted, (rt_chosen_slots){.count = rt_slots_of(counted), .accumulators = sums});
    rt_leave_default_arithmetic(saved);
    return status;
}
