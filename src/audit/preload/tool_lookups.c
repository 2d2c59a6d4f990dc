#include "audit/preload/tool_lookups.h"

#include "audit/preload/symbols.h"

#include <dlfcn.h>
#include <string.h>

/* dlsym starts its search after the module that it returns to. So we may pass a lookup on only by a
 * jump, which the compilers make on these machines; this file is always optimised. */
#if defined(__x86_64__) || defined(__aarch64__)
enum { CAN_JUMP_TO_DLSYM = true };
#else
enum { CAN_JUMP_TO_DLSYM = false };
#endif

/* NULL unless the lookup would give the function that our stub of the PMPI name calls. */
static __attribute__((noinline)) void *stub_in_place_of(const char *name, uintptr_t caller) {
    const rt_entry_point *entry = rt_entry_point_named(name);
    rt_module tool;
    rt_module definer;
    rt_module own = rt_own_module();
    if (!entry || !rt_module_of(caller, &tool) || tool.index <= own.index ||
        !rt_module_of(rt_startup_definition_after(tool.index, name), &definer) ||
        !rt_is_mpi_library(&definer) ||
        !rt_module_holds(&definer, rt_startup_definition_after(own.index, entry->pmpi.name)))
        return NULL;
    /* NOLINTNEXTLINE(performance-no-int-to-ptr) */
    return (void *)rt_module_definition(&own, entry->pmpi.name);
}

static void *look_up_for_tool(void *handle, const char *name) {
    void *stub =
        handle == RTLD_NEXT ? stub_in_place_of(name, (uintptr_t)__builtin_return_address(0)) : NULL;
    return stub ? stub : dlsym(handle, name);
}

/* Not only reductions matter: a tool that took just mpi_init_ could hide the whole job. */
static bool wraps_fortran(const rt_module *module) {
    uintptr_t definition = 0;
    for (size_t i = 0; !definition && i < RT_FORTRAN_NAMES; i++)
        definition = rt_module_definition(module, rt_fortran_symbols[i].name);
    for (size_t i = 0; !definition && i < RT_ENTRY_POINTS; i++)
        definition = rt_module_definition(module, rt_fortran_name_of(&rt_entry_points[i]).text);
    return definition && !rt_belongs_to_mpi(definition);
}

void rt_watch_lookups(const rt_module *user, const rt_reference *reference) {
    if (CAN_JUMP_TO_DLSYM && reference->name[0] == 'd' && strcmp(reference->name, "dlsym") == 0 &&
        user->index > rt_own_module().index && user->index < rt_startup_modules() &&
        wraps_fortran(user))
        rt_bind_reference(user, reference, (uintptr_t)look_up_for_tool);
}
