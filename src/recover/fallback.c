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

static rt_status take_survey(rt_runner *runner, const rt_call *call, rt_survey *survey) {
    rt_call long_call = *call;
    long_call.count = RT_MAX(rt_long_count(call), call->count);
    RT_TRY(rt_library_list(call->collective, &survey->algorithms));
    for (size_t i = 0; i < survey->algorithms.count; i++) {
        rt_algorithm forced = {.provider = RT_BY_LIBRARY,
                               .index = survey->algorithms.items[i].value};
        RT_TRY(rt_runner_select(runner, call->collective, &forced));
        RT_TRY(find_signature(runner, call, &survey->here[i]));
        RT_TRY(find_signature(runner, &long_call, &survey->at_length[i]));
    }
    survey->done = true;
    return RT_OK;
}

/* An algorithm fell back if it adds here, rank for rank, as another does at any length, and not as
 * it does itself on a long vector. Returns the other's index, or its own. */
static size_t what_ran(const rt_survey *survey, size_t forced) {
    for (size_t i = 0;
         survey->here[forced] != survey->at_length[forced] && i < survey->algorithms.count; i++)
        if (survey->here[i] == survey->here[forced] && survey->at_length[i] == survey->here[i])
            return i;
    return forced;
}

static bool all_alike(const rt_survey *survey) {
    for (size_t i = 1; i < survey->algorithms.count; i++)
        if (survey->here[i] != survey->here[0] || survey->at_length[i] != survey->at_length[0])
            return false;
    return true;
}

rt_status rt_check_forcing(rt_runner *runner, const rt_call *call, const rt_algorithm *algorithm,
                           rt_survey *survey, rt_analyzed *result) {
    if (algorithm->provider != RT_BY_LIBRARY)
        return RT_OK;
    rt_user_setting setting = {algorithm->index, false};
    if (algorithm->index == RT_NOT_FORCED)
        setting = rt_library_user_setting(call->collective);
    if (setting.value == 0)
        return RT_OK;
    if (!survey->done)
        RT_TRY(take_survey(runner, call, survey));
    const rt_library_algorithms *list = &survey->algorithms;
    size_t forced = 0;
    while (forced < list->count && list->items[forced].value != setting.value)
        forced++;
    if (forced == list->count)
        return RT_OK;

    size_t ran = what_ran(survey, forced);
    rt_set_text(&result->forced, list->items[forced].name);
    if (setting.ignored) {
        result->forced_ran = RT_NO;
        rt_add_note(
            &result->notes,
            "%s is set, but Open MPI ignores it without --mca coll_tuned_use_dynamic_rules 1.",
            list->variable);
    } else if (ran != forced) {
        result->forced_ran = RT_NO;
        rt_set_text(&result->fell_back_to, list->items[ran].name);
        rt_add_note(&result->notes,
                    "Fell back to %s, or hands over to it, at this count: every rank adds as it "
                    "does there, and not as on long vectors.",
                    list->items[ran].name);
    } else if (all_alike(survey)) {
        rt_add_note(&result->notes,
                    "All of the library's algorithms trace alike here, so there is no telling "
                    "whether forcing worked.");
    } else {
        result->forced_ran = RT_YES;
    }
    return RT_OK;
}
