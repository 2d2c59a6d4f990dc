#include "audit/runtime/interpose.h"

#include "base/text.h"

#include <ctype.h>
#include <dlfcn.h>

RT_THREAD_LOCAL unsigned rt_nesting;
RT_THREAD_LOCAL const void *rt_fortran_caller;

static const void *module_of(const void *address) {
    Dl_info module;
    return address && dladdr(address, &module) ? module.dli_fbase : NULL;
}

static bool is_defined_ahead(const char *name) {
    const void *first = dlsym(RTLD_DEFAULT, name);
    return first && module_of(first) != module_of(&rt_audit);
}

static rt_function *as_function(void *symbol) {
    rt_function *function;
    memcpy(&function, &symbol, sizeof function);
    return function;
}

void rt_resolve(rt_entry_point *entry) {
    const char *name = entry->pmpi_name + 1;
    void *library = dlsym(RTLD_NEXT, entry->pmpi_name);
    void *next = dlsym(RTLD_NEXT, name);
    if (!library) {
        fprintf(stderr, "roundtree: this MPI has no %s; build roundtree with the program's mpicc\n",
                entry->pmpi_name);
        abort();
    }
    rt_phrase fortran_name = rt_phrase_of("%s_", name);
    for (char *at = fortran_name.text; *at; at++)
        *at = (char)tolower((unsigned char)*at);
    entry->shadowed = is_defined_ahead(name) || is_defined_ahead(fortran_name.text);
    /* No tool wraps this one, so it marks the library itself. */
    if (module_of(next) != module_of(dlsym(RTLD_NEXT, "PMPI_Get_version")))
        entry->tool = as_function(next);
    entry->library = as_function(library);
}

/* The linker marks the ends of the section. */
extern rt_entry_point *first_listed[] __asm__("__start_rt_entry_points");
extern rt_entry_point *end_of_listed[] __asm__("__stop_rt_entry_points");

void rt_resolve_all(void) {
    for (rt_entry_point **entry = first_listed; entry != end_of_listed; entry++)
        if (!(*entry)->library && dlsym(RTLD_NEXT, (*entry)->pmpi_name))
            rt_resolve(*entry);
}
