/* Making sure that each caller reaches the function that it would have reached without us.
 *
 * A preloaded MPI_Allreduce captures the calls of every module, but not all modules mean the same
 * function by that name. A Python job may load one plugin that uses the real MPI, and another that
 * brings a serial stand-in. A stub cannot tell them apart, since a tail call hides who called it.
 *
 * So we decide when a module is loaded, before it runs. Each of our names has one destination,
 * `next`. For each use of that name in the new module, we work out where the dynamic linker would
 * have bound it. If that is not `next`, we bind it there ourselves, and never see its calls. */
#ifndef RT_AUDIT_PRELOAD_BINDING_H
#define RT_AUDIT_PRELOAD_BINDING_H

#include "audit/preload/symbols.h"

/* This grows whenever a module has been unloaded. */
extern atomic_uint rt_unloadings;

/* Looks at the modules that were loaded since the last call. Returns whether anything changed. */
bool rt_catch_up_with_modules(void);

/* A stub calls this if its destination is not permanent. It returns NULL if the call belongs to
 * `next`, which is then set. Otherwise it returns the other function that this caller means. If the
 * name is defined nowhere else, it ends the process as the dynamic linker would have. */
rt_function *rt_diversion_of(rt_symbol *symbol, uintptr_t caller);

/* Gives the symbol a destination if it has none, as the recorder may need any of them. */
void rt_find_destination(rt_symbol *symbol);

/* Binds a module's uses of our names straight to their destinations. */
void rt_bind_past_us(const rt_module *module);

#endif
