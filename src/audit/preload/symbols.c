#include "audit/preload/symbols.h"

#include "base/check.h"

#include <stdio.h>
#include <string.h>

#define ENTRY_POINT(function, arity) {.mpi.name = #function, .pmpi.name = "P" #function},
rt_entry_point rt_entry_points[RT_ENTRY_POINTS] = {RT_EACH_ENTRY_POINT(ENTRY_POINT)};

#define FORTRAN_SYMBOL(function, arity) {.name = #function},
rt_symbol rt_fortran_symbols[RT_FORTRAN_NAMES] = {RT_EACH_FORTRAN_NAME(FORTRAN_SYMBOL)};

/* These two see every name that any module uses, so they look at the first letters first. */
rt_entry_point *rt_entry_point_named(const char *name) {
    name += *name == 'P';
    for (size_t i = 0; i < RT_ENTRY_POINTS && name[0] == 'M' && name[1] == 'P'; i++)
        if (strcmp(name, rt_entry_points[i].mpi.name) == 0)
            return &rt_entry_points[i];
    return NULL;
}

rt_symbol *rt_symbol_named(const char *name) {
    for (size_t i = 0; i < RT_FORTRAN_NAMES && name[0] == 'm' && name[1] == 'p'; i++)
        if (strcmp(name, rt_fortran_symbols[i].name) == 0)
            return &rt_fortran_symbols[i];
    rt_entry_point *entry = rt_entry_point_named(name);
    if (!entry)
        return NULL;
    return *name == 'P' ? &entry->pmpi : &entry->mpi;
}

rt_fortran_name rt_fortran_name_of(const rt_entry_point *entry) {
    rt_fortran_name name;
    snprintf(name.text, sizeof name.text, "%s_", entry->mpi.name);
    for (char *at = name.text; *at; at++)
        if (*at >= 'A' && *at <= 'Z') /* tolower would depend on the job's locale */
            *at = (char)(*at - 'A' + 'a');
    return name;
}

rt_module rt_own_module(void) {
    rt_module own = {0};
    rt_module_of((uintptr_t)rt_entry_points, &own);
    return own;
}

/* It is first called before any constructor has run, and so before any dlopen. */
size_t rt_startup_modules(void) {
    static atomic_size_t count;
    if (count == 0)
        count = rt_count_modules();
    return count;
}

bool rt_is_defined_ahead(const char *name) {
    rt_module module;
    for (size_t i = rt_own_module().index; i-- > 0;)
        if (rt_module_at(i, &module) && rt_module_definition(&module, name))
            return true;
    return false;
}

uintptr_t rt_startup_definition_after(size_t index, const char *name) {
    uintptr_t found = 0;
    rt_module module;
    while (!found && ++index < rt_startup_modules() && rt_module_at(index, &module))
        found = rt_module_definition(&module, name);
    return found;
}

/* Every MPI has had the tool interface since MPI 3, and no stand-in has a use for it. */
bool rt_is_mpi_library(const rt_module *module) {
    return rt_module_definition(module, "PMPI_T_init_thread") != 0;
}

bool rt_belongs_to_mpi(uintptr_t address) {
    static const char *const of_bindings[] = {"pmpi_allreduce_", "pmpi_allreduce_f08_",
                                              "pmpi_allreduce_f08ts_"};
    rt_module module;
    if (!rt_module_of(address, &module))
        return false;
    for (size_t i = 0; i < RT_LENGTH(of_bindings); i++)
        if (rt_module_definition(&module, of_bindings[i]))
            return true;
    return rt_is_mpi_library(&module);
}
