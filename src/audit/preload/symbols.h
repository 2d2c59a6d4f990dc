/* The table of the names that the preloaded library defines, and who else defines them. */
#ifndef RT_AUDIT_PRELOAD_SYMBOLS_H
#define RT_AUDIT_PRELOAD_SYMBOLS_H

#include "audit/preload/interface.h"
#include "audit/preload/modules.h"

extern rt_entry_point rt_entry_points[RT_ENTRY_POINTS];
extern rt_symbol rt_fortran_symbols[RT_FORTRAN_NAMES];

/* Both return NULL for a name that is none of ours. The first takes either name of a C function. */
rt_entry_point *rt_entry_point_named(const char *name);
rt_symbol *rt_symbol_named(const char *name);

typedef struct rt_fortran_name {
    char text[64];
} rt_fortran_name;

/* The usual symbol of the function's Fortran form, such as mpi_wait_. */
rt_fortran_name rt_fortran_name_of(const rt_entry_point *entry);

rt_module rt_own_module(void);

/* The number of modules that came with the program. They are never unloaded, and they lead the
 * global scope in the order of their indices. */
size_t rt_startup_modules(void);

/* Whether the program, or a module that is searched before ours, defines the name. */
bool rt_is_defined_ahead(const char *name);

/* The first definition in the startup modules after the one with this index, or 0. */
uintptr_t rt_startup_definition_after(size_t index, const char *name);

/* Whether the module is a real MPI library, rather than a tool or a serial stand-in. */
bool rt_is_mpi_library(const rt_module *module);

/* Whether the address lies in a real MPI library or in its Fortran bindings. */
bool rt_belongs_to_mpi(uintptr_t address);

static inline rt_function *rt_function_at(uintptr_t address) {
    return (rt_function *)address; /* NOLINT(performance-no-int-to-ptr) */
}

#endif
