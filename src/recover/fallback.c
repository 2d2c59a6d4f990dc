#include "recover/fallback.h"

#include "quirks/algorithms.h"
#include "recover/extract.h"
#include "recover/observe.h"
#include "recover/size_map.h"

/* MPICH may run one algorithm for the tracing op and another for MPI_SUM, so equal traces do not
 * prove equal sums. Whether the traced tree gives MPI_SUM's bits is therefore part of the
 * signature. */
static rt_status find_signature(rt_runner *runner, const rt_call *call, uint64_t *signature) {
    RT_OWNED_BY(rt_forest) *forest = NULL;
    RT_OWNED rt_tally *tally = NULL;
    RT_TRY(RT_NEW(tally, 1));
    rt_status status = rt_extract_by_trace(runner, call, 1, 0, signature, &forest);
    if (status != RT_NO_TREE)
        RT_TRY(status);
    if (forest)
        RT_TRY(rt_verify(runner, call, forest, tally));
    *signature += tally->mismatched.count > 0;
    return RT_OK;
}

/* The two element counts at which algorithms are traced. */
enum { AS_CALLED, ON_LONG_VECTOR };

/* The index after the last available algorithm stands for the library's own choice. */
static rt_algorithm algorithm_at(const rt_signature_cache *cache, size_t index) {
    if (index == cache->available->algorithms.count)
        return (rt_algorithm){
            .name = "library:auto", .provider = RT_BY_LIBRARY, .index = 0, .forced = "auto"};
    return rt_forced_algorithm(&cache->available->algorithms, index);
}

/* The signature is 0 if the library would crash on the call. */
static rt_status signature_of(rt_signature_cache *cache, size_t index, int where,
                              uint64_t *signature) {
    rt_algorithm algorithm = algorithm_at(cache, index);
    rt_call call = *cache->call;
    uint64_t *known = &cache->signatures[index][where];
    if (where == ON_LONG_VECTOR)
        call.count = RT_MAX(rt_long_element_count(&call), call.count);
    if (*known == 0 && !rt_why_it_would_crash(&algorithm, &call)) {
        RT_TRY(rt_runner_select(cache->runner, call.collective, &algorithm));
        RT_TRY(find_signature(cache->runner, &call, known));
    }
    *signature = *known;
    return RT_OK;
}

static rt_status compare(rt_signature_cache *cache, size_t a, int where_a, size_t b, int where_b,
                         bool *alike) {
    uint64_t of_a;
    uint64_t of_b;
    RT_TRY(signature_of(cache, a, where_a, &of_a));
    RT_TRY(signature_of(cache, b, where_b, &of_b));
    *alike = of_a == of_b;
    return RT_OK;
}

static rt_status add_once(void *context) {
    const rt_signature_cache *cache = context;
    rt_batch batch = {.call = *cache->call, .pattern = RT_PATTERN_RANDOM, .calls = 1};
    return rt_runner_run(cache->runner, &batch, NULL);
}

/* Sets *fell_back to the library's own word, or to RT_UNSET if it gives none. An smp algorithm
 * calls the collective again on parts of the ranks, where it must fall back. So a "yes" says
 * nothing about such an algorithm. */
static rt_status ask_library(rt_signature_cache *cache, size_t index, rt_flag *fell_back) {
    rt_algorithm algorithm = algorithm_at(cache, index);
    RT_TRY(rt_runner_select(cache->runner, cache->call->collective, &algorithm));
    RT_TRY(rt_library_ask_fallback(add_once, cache, fell_back));
    *fell_back = *fell_back == RT_YES && strstr(algorithm.forced, "smp") ? RT_UNSET : *fell_back;
    return RT_OK;
}

/* The library says that it fell back, but not to what. This looks for an algorithm that has the
 * same signature and does not fall back itself. */
static rt_status name_substitute(rt_signature_cache *cache, size_t forced, rt_forcing *forcing,
                                 rt_texts *notes) {
    rt_phrase likeness = {""};
    for (size_t i = 0; i < cache->available->algorithms.count && !forcing->fell_back_to; i++) {
        const char *name = cache->available->algorithms.items[i].name;
        bool alike = false;
        rt_flag fell_back = RT_YES;
        if (i != forced && strcmp(name, "nb") != 0 && !strstr(name, "smp"))
            RT_TRY(compare(cache, forced, AS_CALLED, i, AS_CALLED, &alike));
        if (alike)
            RT_TRY(ask_library(cache, i, &fell_back));
        if (fell_back != RT_NO)
            continue;
        rt_set_text(&forcing->fell_back_to, name);
        likeness = rt_phrase_of(", which adds as %s does", name);
    }
    forcing->forced_ran = RT_NO;
    rt_add_note(notes,
                "Fell back at count %d: the library says that it cannot apply the algorithm, "
                "and makes its own choice%s.",
                cache->call->count, likeness.text);
    return RT_OK;
}

/* The algorithms `forced` and `other` add alike in this call. That may be a fallback, or the two
 * may just be alike. A long vector tells which, since an algorithm is more likely to suit one:
 * it was a fallback if `forced` then adds in a new way, which is not that of `other`.
 *
 * Unless `is_known` says that `forced` can fall back to `other`, it might be the other way
 * round. So then `other` must also add on the long vector as it does in this call. */
static rt_status shows_fallback(rt_signature_cache *cache, size_t forced, size_t other,
                                bool is_known, bool *shows) {
    bool as_itself;
    bool as_other;
    bool other_is_steady = true;
    RT_TRY(compare(cache, forced, ON_LONG_VECTOR, forced, AS_CALLED, &as_itself));
    RT_TRY(compare(cache, forced, ON_LONG_VECTOR, other, ON_LONG_VECTOR, &as_other));
    if (!is_known)
        RT_TRY(compare(cache, other, ON_LONG_VECTOR, other, AS_CALLED, &other_is_steady));
    *shows = !as_itself && !as_other && other_is_steady;
    return RT_OK;
}

/* Whether some algorithm of the same component adds unlike the forced one. If none does, another
 * setting may be overruling them all. */
static rt_status forcing_has_effect(rt_signature_cache *cache, size_t forced, bool *has_effect) {
    const rt_library_algorithms *list = &cache->available->algorithms;
    bool in_han = list->items[forced].value >= RT_HAN_VALUES;
    bool alike = true;
    for (size_t i = 0; i < list->count && alike; i++)
        if ((list->items[i].value >= RT_HAN_VALUES) == in_han)
            RT_TRY(compare(cache, forced, AS_CALLED, i, AS_CALLED, &alike));
    *has_effect = !alike;
    return RT_OK;
}

/* Compares the forced algorithm's signature with that of each of its fallbacks, or of every
 * other algorithm if those are not known. It ran if it matches none and forcing has an effect at
 * all. */
static rt_status judge_by_traces(rt_signature_cache *cache, size_t forced, rt_forcing *forcing,
                                 rt_texts *notes) {
    const char *fallbacks =
        rt_fallbacks_of(rt_library_release(), cache->call->collective, forcing->forced);
    rt_phrase lookalikes = {""};
    bool has_effect = false;
    for (size_t i = 0; i < cache->available->algorithms.count + (rt_built_for == RT_MPICH); i++) {
        rt_algorithm other = algorithm_at(cache, i);
        bool alike;
        bool fell_back;
        if (i == forced ||
            (fallbacks && !strstr(fallbacks, rt_phrase_of(" %s ", other.forced).text)))
            continue;
        RT_TRY(compare(cache, forced, AS_CALLED, i, AS_CALLED, &alike));
        has_effect |= !alike;
        if (!alike)
            continue;
        rt_phrase_list(&lookalikes, other.index == 0 ? "the library's own choice" : other.forced);
        RT_TRY(shows_fallback(cache, forced, i, fallbacks != NULL, &fell_back));
        if (!fell_back)
            continue;
        forcing->forced_ran = RT_NO;
        rt_set_text(&forcing->fell_back_to, other.forced);
        rt_add_note(notes,
                    "Fell back to %s at count %d: every rank adds as under that, and not as "
                    "on long vectors.",
                    other.forced, cache->call->count);
        return RT_OK;
    }
    if (!lookalikes.text[0] && !has_effect)
        RT_TRY(forcing_has_effect(cache, forced, &has_effect));
    if (lookalikes.text[0])
        rt_add_note(notes,
                    "Cannot tell whether it ran: at count %d every rank adds as under %s, "
                    "which it may fall back to.",
                    cache->call->count, lookalikes.text);
    else if (!has_effect)
        rt_add_note(
            notes,
            "Cannot tell whether it ran: at count %d all of the library's algorithms add alike.",
            cache->call->count);
    else
        forcing->forced_ran = RT_YES;
    return RT_OK;
}

/* When roundtree forces an algorithm, it also sets aside whatever would overrule it. The user's
 * settings may not do that. So this sets `forced_ran` to RT_NO unless the ranks add under those
 * settings as they do under our forcing. */
static rt_status check_users_setting(rt_signature_cache *cache, const rt_algorithm *configured,
                                     size_t forced, rt_forcing *forcing, rt_texts *notes) {
    rt_collective collective = cache->call->collective;
    if (rt_library_user_setting(collective).ignored) {
        forcing->forced_ran = RT_NO;
        rt_add_note(
            notes,
            "%s is set, but Open MPI ignores it without --mca coll_tuned_use_dynamic_rules 1.",
            rt_library_variable(collective).text);
        return RT_OK;
    }
    uint64_t as_configured;
    uint64_t as_forced;
    RT_TRY(rt_runner_select(cache->runner, collective, configured));
    RT_TRY(find_signature(cache->runner, cache->call, &as_configured));
    RT_TRY(signature_of(cache, forced, AS_CALLED, &as_forced));
    if (cache->available->usual_component_serves && as_configured == as_forced)
        return RT_OK;
    forcing->forced_ran = RT_NO;
    if (cache->available->usual_component_serves)
        rt_add_note(
            notes, "%s is set, but the ranks add otherwise than under %s%s.",
            rt_library_variable(collective).text, forcing->forced,
            rt_built_for == RT_MPICH ? "; MPICH also needs MPIR_CVAR_DEVICE_COLLECTIVES=none" : "");
    else
        rt_add_note(
            notes,
            "%s is set, but %s serves this communicator, so that is at most one stage of the "
            "call; --mca coll ^%s gives it the whole.",
            rt_library_variable(collective).text, cache->available->component.name,
            cache->available->component.name);
    return RT_OK;
}

rt_status rt_check_forcing(rt_signature_cache *cache, const rt_algorithm *algorithm,
                           rt_forcing *forcing, rt_texts *notes) {
    const rt_library_algorithms *list = &cache->available->algorithms;
    rt_component component = rt_component_of(cache->available, cache->call->collective, algorithm);
    if (component.name[0])
        rt_set_text(&forcing->component, component.name);
    size_t forced = 0;
    while (forced < list->count && strcmp(list->items[forced].name, algorithm->forced) != 0)
        forced++;
    if (forced == list->count)
        return RT_OK;
    rt_set_text(&forcing->forced, algorithm->forced);
    RT_TRY(rt_records_status());
    if (algorithm->index == RT_NOT_FORCED)
        RT_TRY(check_users_setting(cache, algorithm, forced, forcing, notes));
    if (forcing->forced_ran == RT_NO)
        return RT_OK;
    rt_flag fell_back;
    RT_TRY(ask_library(cache, forced, &fell_back));
    if (fell_back == RT_YES)
        return name_substitute(cache, forced, forcing, notes);
    if (fell_back == RT_UNSET)
        return judge_by_traces(cache, forced, forcing, notes);
    forcing->forced_ran = RT_YES;
    return RT_OK;
}
