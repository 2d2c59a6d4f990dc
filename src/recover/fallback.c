#include "recover/fallback.h"

#include "recover/extract.h"
#include "recover/observe.h"
#include "recover/size_map.h"

/* MPICH's traces look alike even where MPI_SUM takes another algorithm, so whether the trace tells
 * the truth is part of the signature. */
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

enum { HERE, AT_LENGTH };

/* One past the offer's last is the library's own choice. */
static rt_algorithm algorithm_at(const rt_survey *survey, size_t index) {
    if (index == survey->available->algorithms.count)
        return (rt_algorithm){.provider = RT_BY_LIBRARY, .index = 0, .forced = "auto"};
    return rt_forced_algorithm(&survey->available->algorithms, index);
}

/* 0 if the library would abort. */
static rt_status signature_of(rt_survey *survey, size_t index, int where, uint64_t *signature) {
    rt_algorithm algorithm = algorithm_at(survey, index);
    rt_call call = *survey->call;
    uint64_t *known = &survey->signatures[index][where];
    if (where == AT_LENGTH)
        call.count = RT_MAX(rt_long_count(&call), call.count);
    if (*known == 0 && !rt_obstacle_to(&algorithm, &call)) {
        RT_TRY(rt_runner_select(survey->runner, call.collective, &algorithm));
        RT_TRY(find_signature(survey->runner, &call, known));
    }
    *signature = *known;
    return RT_OK;
}

static rt_status compare(rt_survey *survey, size_t a, int where_a, size_t b, int where_b,
                         bool *alike) {
    uint64_t of_a;
    uint64_t of_b;
    RT_TRY(signature_of(survey, a, where_a, &of_a));
    RT_TRY(signature_of(survey, b, where_b, &of_b));
    *alike = of_a == of_b;
    return RT_OK;
}

static rt_status add_once(void *context) {
    const rt_survey *survey = context;
    rt_batch batch = {.call = *survey->call, .pattern = RT_PATTERN_RANDOM, .calls = 1};
    return rt_runner_run(survey->runner, &batch, NULL);
}

/* An smp algorithm calls the collective again on parts of the ranks, where it must fall back. */
static rt_status ask_library(rt_survey *survey, size_t index, rt_flag *fell_back) {
    rt_algorithm algorithm = algorithm_at(survey, index);
    RT_TRY(rt_runner_select(survey->runner, survey->call->collective, &algorithm));
    RT_TRY(rt_library_ask_fallback(add_once, survey, fell_back));
    *fell_back = *fell_back == RT_YES && strstr(algorithm.forced, "smp") ? RT_UNSET : *fell_back;
    return RT_OK;
}

/* The library says that it fell back, but not to what. */
static rt_status name_substitute(rt_survey *survey, size_t forced, rt_forcing *forcing,
                                 rt_texts *notes) {
    rt_phrase likeness = {""};
    for (size_t i = 0; i < survey->available->algorithms.count && !forcing->fell_back_to; i++) {
        const char *name = survey->available->algorithms.items[i].name;
        bool alike = false;
        rt_flag fell_back = RT_YES;
        if (i != forced && strcmp(name, "nb") != 0 && !strstr(name, "smp"))
            RT_TRY(compare(survey, forced, HERE, i, HERE, &alike));
        if (alike)
            RT_TRY(ask_library(survey, i, &fell_back));
        if (fell_back != RT_NO)
            continue;
        rt_set_text(&forcing->fell_back_to, name);
        likeness = rt_phrase_of(", which adds as %s does", name);
    }
    forcing->forced_ran = RT_NO;
    rt_add_note(notes,
                "Fell back at count %d: the library says that it cannot apply the algorithm, "
                "and makes its own choice%s.",
                survey->call->count, likeness.text);
    return RT_OK;
}

/* Of two that add alike here, the forced one fell back if it adds otherwise on a long vector, and
 * there unlike the other. Where it is not known which can fall back to which, the other must also
 * add here as it does there. */
static rt_status shows_fallback(rt_survey *survey, size_t forced, size_t other, bool is_known,
                                bool *shows) {
    bool as_itself;
    bool as_other;
    bool other_is_steady = true;
    RT_TRY(compare(survey, forced, AT_LENGTH, forced, HERE, &as_itself));
    RT_TRY(compare(survey, forced, AT_LENGTH, other, AT_LENGTH, &as_other));
    if (!is_known)
        RT_TRY(compare(survey, other, AT_LENGTH, other, HERE, &other_is_steady));
    *shows = !as_itself && !as_other && other_is_steady;
    return RT_OK;
}

/* If all of a component's algorithms add alike, something may overrule them all. */
static rt_status is_heeded(rt_survey *survey, size_t forced, bool *heeded) {
    const rt_library_algorithms *list = &survey->available->algorithms;
    bool in_han = list->items[forced].value >= RT_HAN_VALUES;
    bool alike = true;
    for (size_t i = 0; i < list->count && alike; i++)
        if ((list->items[i].value >= RT_HAN_VALUES) == in_han)
            RT_TRY(compare(survey, forced, HERE, i, HERE, &alike));
    *heeded = !alike;
    return RT_OK;
}

static rt_status judge_by_traces(rt_survey *survey, size_t forced, rt_forcing *forcing,
                                 rt_texts *notes) {
    const char *fallbacks =
        rt_fallbacks_of(rt_library_release(), survey->call->collective, forcing->forced);
    rt_phrase twins = {""};
    bool heeded = false;
    for (size_t i = 0; i < survey->available->algorithms.count + (rt_built_for == RT_MPICH); i++) {
        rt_algorithm other = algorithm_at(survey, i);
        bool alike;
        bool fell_back;
        if (i == forced ||
            (fallbacks && !strstr(fallbacks, rt_phrase_of(" %s ", other.forced).text)))
            continue;
        RT_TRY(compare(survey, forced, HERE, i, HERE, &alike));
        heeded |= !alike;
        if (!alike)
            continue;
        rt_phrase_list(&twins, other.index == 0 ? "the library's own choice" : other.forced);
        RT_TRY(shows_fallback(survey, forced, i, fallbacks != NULL, &fell_back));
        if (!fell_back)
            continue;
        forcing->forced_ran = RT_NO;
        rt_set_text(&forcing->fell_back_to, other.forced);
        rt_add_note(notes,
                    "Fell back to %s at count %d: every rank adds as under that, and not as "
                    "on long vectors.",
                    other.forced, survey->call->count);
        return RT_OK;
    }
    if (!twins.text[0] && !heeded)
        RT_TRY(is_heeded(survey, forced, &heeded));
    if (twins.text[0])
        rt_add_note(notes,
                    "Cannot tell whether it ran: at count %d every rank adds as under %s, "
                    "which it may fall back to.",
                    survey->call->count, twins.text);
    else if (!heeded)
        rt_add_note(
            notes,
            "Cannot tell whether it ran: at count %d all of the library's algorithms add alike.",
            survey->call->count);
    else
        forcing->forced_ran = RT_YES;
    return RT_OK;
}

/* Our own forcing also clears the way for the algorithm, which the user's may not. */
static rt_status check_users_setting(rt_survey *survey, const rt_algorithm *configured,
                                     size_t forced, rt_forcing *forcing, rt_texts *notes) {
    rt_collective collective = survey->call->collective;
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
    RT_TRY(rt_runner_select(survey->runner, collective, configured));
    RT_TRY(find_signature(survey->runner, survey->call, &as_configured));
    RT_TRY(signature_of(survey, forced, HERE, &as_forced));
    if (survey->available->usual_component_serves && as_configured == as_forced)
        return RT_OK;
    forcing->forced_ran = RT_NO;
    if (survey->available->usual_component_serves)
        rt_add_note(
            notes, "%s is set, but the ranks add otherwise than under %s%s.",
            rt_library_variable(collective).text, forcing->forced,
            rt_built_for == RT_MPICH ? "; MPICH also needs MPIR_CVAR_DEVICE_COLLECTIVES=none" : "");
    else
        rt_add_note(
            notes,
            "%s is set, but %s serves this communicator, so that is at most one stage of the "
            "call; --mca coll ^%s gives it the whole.",
            rt_library_variable(collective).text, survey->available->component.name,
            survey->available->component.name);
    return RT_OK;
}

rt_status rt_check_forcing(rt_survey *survey, const rt_algorithm *algorithm, rt_forcing *forcing,
                           rt_texts *notes) {
    const rt_library_algorithms *list = &survey->available->algorithms;
    rt_component component =
        rt_component_of(survey->available, survey->call->collective, algorithm);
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
        RT_TRY(check_users_setting(survey, algorithm, forced, forcing, notes));
    if (forcing->forced_ran == RT_NO)
        return RT_OK;
    rt_flag fell_back;
    RT_TRY(ask_library(survey, forced, &fell_back));
    if (fell_back == RT_YES)
        return name_substitute(survey, forced, forcing, notes);
    if (fell_back == RT_UNSET)
        return judge_by_traces(survey, forced, forcing, notes);
    forcing->forced_ran = RT_YES;
    return RT_OK;
}
