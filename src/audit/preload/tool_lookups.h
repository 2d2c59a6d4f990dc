/* Seeing the calls of a tool that comes after us and finds MPI with dlsym(RTLD_NEXT).
 *
 * Such a tool may take a Fortran call and pass it straight to the library's C function, which goes
 * round our stubs. So where its lookup would give a function of the library that we wrap, it gets
 * our stub of the PMPI name, which leads to that same function. */
#ifndef RT_AUDIT_PRELOAD_TOOL_LOOKUPS_H
#define RT_AUDIT_PRELOAD_TOOL_LOOKUPS_H

#include "audit/preload/modules.h"

/* If this is such a tool's reference to dlsym, binds it to our version. */
void rt_watch_lookups(const rt_module *user, const rt_reference *reference);

#endif
