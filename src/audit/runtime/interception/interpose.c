/* The recorder's one export: the table of functions through which the preloaded library uses it. */
#include "audit/runtime/interception/interpose.h"

#include "audit/runtime/lifetime/private_tools.h"
#include "audit/runtime/recording/sites.h"

static void connect(const rt_preload *preload) {
    rt_audit.unloadings = preload->unloadings;
    rt_find_tools(preload->folder);
}

static rt_function *wrapper_of(rt_entry_index entry) {
#define WRAPPER(name, arity) &rt_wrapper_of_##name,
    static rt_function *const *const wrappers[] = {RT_EACH_ENTRY_POINT(WRAPPER)};
    return *wrappers[entry];
}

static void count_hidden_binding(void) {
    if (rt_audit.active)
        rt_count_skipped(RT_HIDDEN_BINDING, 0);
}

static void count_exact_sum(void) {
    if (rt_audit.active)
        rt_count_skipped(RT_EXACT_ALREADY, 0);
}

const rt_recorder rt_audit_recorder = {connect, wrapper_of, count_hidden_binding, count_exact_sum};
