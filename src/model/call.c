#include "model/call.h"

#include "base/text.h"

#include <string.h>

bool rt_call_scatters(const rt_call *call) {
    rt_collective form = rt_blocking_form(call->collective);
    return form == RT_REDUCE_SCATTER || form == RT_REDUCE_SCATTER_BLOCK;
}

bool rt_call_scans(const rt_call *call) {
    rt_collective form = rt_blocking_form(call->collective);
    return form == RT_SCAN || form == RT_EXSCAN;
}

int rt_main_reader(const rt_call *call) {
    if (rt_blocking_form(call->collective) == RT_REDUCE)
        return call->root;
    return rt_call_scans(call) ? call->ranks - 1 : 0;
}

size_t rt_call_leaves(const rt_call *call) {
    if (!rt_call_scans(call))
        return (size_t)call->ranks;
    return (size_t)call->reader + (rt_blocking_form(call->collective) == RT_SCAN);
}

size_t rt_call_slots(const rt_call *call) {
    bool per_rank = rt_blocking_form(call->collective) == RT_REDUCE_SCATTER_BLOCK;
    return (size_t)call->count * (per_rank ? (size_t)call->ranks : 1) * rt_call_components(call);
}

const char *rt_call_type_name(const rt_call *call) {
    if (!call->is_complex)
        return rt_format_name(call->format);
    return call->format == RT_F64 ? "complex-f64" : "complex-f32";
}

bool rt_set_call_type(rt_call *call, const char *name) {
    const char *real = rt_after_prefix(name, "complex-");
    call->is_complex = real != NULL;
    for (call->format = 0; call->format < (rt_format)RT_FORMAT_COUNT; call->format++)
        if (strcmp(real ? real : name, rt_format_name(call->format)) == 0)
            return !real || rt_formats[call->format].bytes > 2;
    call->format = RT_F64;
    return false;
}
