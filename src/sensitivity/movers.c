#include "sensitivity/movers.h"

#include <inttypes.h>

/* The order of MPI's additions. */

static uint64_t count_shuffles(const rt_sensitivity *s) {
    return s->variations;
}

static rt_variation shuffle(const rt_sensitivity *s, uint64_t seed) {
    if (s->at_ranks)
        return (rt_variation){RT_ORDER, .seed = seed,
                              .replace =
                                  rt_phrase_of("%s:%" PRIu64 ":%" PRIu64,
                                               rt_forecast_tree_names[s->tree], s->at_ranks, seed)};
    return (rt_variation){RT_ORDER, .seed = seed,
                          .replace = rt_phrase_of("shuffle:%" PRIu64, seed)};
}

static bool has_sums_to_shuffle(const rt_study *study) {
    return study->result->most_ranks >= rt_least_ranks_to_vary(study->settings->at_ranks);
}

static bool has_sum_with_several_orders(const rt_study *study, const rt_audit_result *baseline) {
    (void)baseline;
    return study->result->most_ranks >= rt_least_ranks_to_vary(0);
}

static void make_sums_exact(rt_variation *variation) {
    variation->replace = rt_phrase_of("exact");
}

/* The ranks' own loops. */

static uint64_t count_noisy_runs(const rt_sensitivity *s) {
    return s->local ? s->variations : 0;
}

static rt_variation add_noise(const rt_sensitivity *s, uint64_t seed) {
    return (rt_variation){RT_LOCAL, .seed = seed,
                          .replace = rt_phrase_of("local:%.3g:%" PRIu64, s->local_noise, seed)};
}

static bool has_sums_for_noise(const rt_study *study) {
    return study->result->most_ranks >= 2;
}

/* The rank count. */

static uint64_t count_other_ranks(const rt_sensitivity *s) {
    return RT_MAX(s->ranks.count, 1) - 1;
}

static rt_variation change_ranks(const rt_sensitivity *s, uint64_t number) {
    return (rt_variation){RT_RANKS, .ranks = s->ranks.items[number]};
}

/* Threads. */

/* A race need not strike in every run. */
enum { RUNS_OF_A_THREAD_COUNT = 3 };

static uint64_t count_other_threads(const rt_sensitivity *s) {
    return RUNS_OF_A_THREAD_COUNT * (RT_MAX(s->threads.count, 1) - 1);
}

static rt_variation change_threads(const rt_sensitivity *s, uint64_t number) {
    return (rt_variation){RT_THREADS,
                          .threads = s->threads.items[RT_CEIL_DIV(number, RUNS_OF_A_THREAD_COUNT)]};
}

/* The launcher may set a number of threads where we cannot see it, so only --threads rules them
 * out. */
static bool may_have_threads(const rt_study *study, const rt_audit_result *baseline) {
    (void)baseline;
    return study->settings->threads.items[0] != 1;
}

static void use_one_thread(rt_variation *variation) {
    variation->threads = 1;
}

/* The order in which messages arrive. */

static bool waits_for_any(const rt_study *study, const rt_audit_result *baseline) {
    (void)study;
    return baseline->environment && baseline->environment->arrival_waits > 0;
}

static void fix_order(rt_variation *variation) {
    variation->fixes_order = true;
}

static const rt_mover_info movers[] = {
    [RT_RERUN] = {0},
    [RT_ORDER] = {count_shuffles, shuffle, has_sums_to_shuffle,
                  .may_wander = has_sum_with_several_orders, .hold_still = make_sums_exact},
    [RT_LOCAL] = {count_noisy_runs, add_noise, has_sums_for_noise, .starts_from_exact = true},
    [RT_RANKS] = {.count_runs = count_other_ranks, .vary = change_ranks},
    [RT_THREADS] = {count_other_threads, change_threads, .may_wander = may_have_threads,
                    .hold_still = use_one_thread},
    [RT_ARRIVAL] = {.may_wander = waits_for_any, .hold_still = fix_order},
};
_Static_assert(RT_LENGTH(movers) == RT_MOVERS, "each mover needs an entry");

const rt_mover_info *rt_mover_info_of(rt_mover mover) {
    return &movers[mover];
}

static uint64_t count_runs_of(const rt_study *study, size_t mover) {
    return movers[mover].count_runs ? movers[mover].count_runs(study->settings) : 0;
}

static rt_status add_to_plan(rt_study *study, const rt_variation *variation) {
    RT_TRY(RT_RESERVE(study->plan.items, study->plan.capacity, study->plan.count + 1));
    study->plan.items[study->plan.count++] = *variation;
    return RT_OK;
}

rt_status rt_plan_runs(rt_study *study) {
    RT_TRY(add_to_plan(study, &(rt_variation){RT_ORDER, .replace = {"exact"}}));
    for (size_t mover = 0; mover < RT_MOVERS; mover++)
        for (uint64_t number = 1; number <= count_runs_of(study, mover); number++) {
            rt_variation variation = movers[mover].vary(study->settings, number);
            RT_TRY(add_to_plan(study, &variation));
        }
    return RT_OK;
}

rt_choices rt_varied_movers(const rt_study *study) {
    rt_choices varied = 0;
    for (size_t mover = 0; mover < RT_MOVERS; mover++)
        if (count_runs_of(study, mover) > 0 &&
            (!movers[mover].takes_effect || movers[mover].takes_effect(study)))
            varied |= RT_CHOICE(mover);
    return varied;
}

void rt_drop_idle_runs(rt_study *study) {
    rt_choices varied = rt_varied_movers(study);
    size_t kept = study->runs.count - study->exact_run;
    for (size_t i = kept; i < study->plan.count; i++)
        if (varied & RT_CHOICE(study->plan.items[i].mover))
            study->plan.items[kept++] = study->plan.items[i];
    study->plan.count = kept;
}
