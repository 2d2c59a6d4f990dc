#include "recover/available.h"

#include "quirks/algorithms.h"
#include "recover/extract.h"

/* Traces the call without the component `left_out`. The signature covers which code made the
 * additions, by its stack frames. A nonblocking call adds wherever the library makes progress,
 * so its frames tell nothing and are left out.
 *
 * The call is traced twice, since han decides in its first call whether it can serve the
 * communicator. */
static rt_status find_signature(rt_runner *runner, const rt_call *call, rt_component left_out,
                                uint64_t *signature) {
    rt_algorithm algorithm = RT_LIBRARY_AS_CONFIGURED;
    bool blocks = rt_blocking_form(call->collective) == call->collective;
    algorithm.left_out = left_out;
    RT_TRY(rt_runner_select(runner, call->collective, &algorithm));
    for (int round = 0; round < 2; round++)
        RT_TRY(
            rt_trace_signature(runner, call, 0, blocks ? RT_WITH_CALLERS : RT_NO_EXTRA, signature));
    return RT_OK;
}

/* The components' priorities do not show which one serves a call: a component may decline a
 * communicator, or hand its calls on. So each that ranks above the usual one is left out in
 * turn. If other code then makes the additions, that component was serving the call.
 *
 * `basic` cannot be left out, as no communicator can do without it. It also declines nothing, so
 * it serves every call that gets as far as it. */
static rt_status find_component(rt_runner *runner, const rt_call *call,
                                rt_available_algorithms *available) {
    rt_component rivals[RT_MAX_COMPONENTS];
    size_t count = call->ranks > 1 ? rt_library_rivals(call->collective, rivals) : 0;
    uint64_t as_configured = 0;
    if (count > 0)
        RT_TRY(find_signature(runner, call, (rt_component){""}, &as_configured));
    for (size_t i = 0; i < count && available->usual_component_serves; i++) {
        uint64_t signature = ~as_configured;
        if (strcmp(rivals[i].name, "basic") != 0)
            RT_TRY(find_signature(runner, call, rivals[i], &signature));
        if (signature != as_configured) {
            available->usual_component_serves = false;
            available->component = rivals[i];
        }
    }
    return RT_OK;
}

static rt_status find_ch4_stages(rt_runner *runner, const rt_call *call, bool *has_stages) {
    if (call->root == 0 || !rt_library_device_serves(call->collective) ||
        !rt_library_has_stock_ch4())
        return RT_OK;
    int before_root;
    RT_TRY(rt_runner_count_on_host(runner, call->root, call->root, &before_root));
    *has_stages = before_root > 0;
    return RT_OK;
}

rt_status rt_find_available_algorithms(rt_runner *runner, const rt_call *call,
                                       rt_available_algorithms *available) {
    rt_library_algorithms *list = &available->algorithms;
    *available = (rt_available_algorithms){.component = rt_library_component(call->collective, 0),
                                           .usual_component_serves = true};
    rt_call harmless = *call;
    if (rt_reason_to_abort(rt_library_release(), call, "han", "")) /* han may be the one */
        harmless.count = 1;
    RT_TRY(find_component(runner, &harmless, available));
    RT_TRY(find_ch4_stages(runner, call, &available->has_ch4_stages));
    if (rt_library_list(call->collective, list) != RT_OK) {
        available->why_none = rt_phrase_of("%s", rt_last_error());
        list->count = 0;
    }
    if (call->ranks == 1) /* which `self` serves, with no addition to show it */
        available->component = (rt_component){""};
    /* han's algorithms come last in the list, and are of use only where han serves the call. */
    while (list->count > 0 && list->items[list->count - 1].value >= RT_HAN_VALUES &&
           strcmp(available->component.name, "han") != 0)
        list->count--;
    return RT_OK;
}

rt_algorithm rt_configured_algorithm(const rt_available_algorithms *available,
                                     rt_collective collective) {
    rt_algorithm algorithm = RT_LIBRARY_AS_CONFIGURED;
    algorithm.component =
        available->has_ch4_stages ? (rt_component){RT_CH4_STAGES} : available->component;
    for (size_t i = 0; i < available->algorithms.count; i++)
        if (available->algorithms.items[i].value == rt_library_user_setting(collective).value)
            memcpy(algorithm.forced, available->algorithms.items[i].name, sizeof algorithm.forced);
    return algorithm;
}

rt_component rt_component_of(const rt_available_algorithms *available, rt_collective collective,
                             const rt_algorithm *algorithm) {
    if (algorithm->provider != RT_BY_LIBRARY)
        return (rt_component){""};
    return algorithm->index == RT_NOT_FORCED ? available->component
                                             : rt_library_component(collective, algorithm->index);
}
