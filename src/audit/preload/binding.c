#include "audit/preload/binding.h"

#include "audit/preload/tool_lookups.h"
#include "base/check.h"

#include <dlfcn.h>
#include <errno.h>
#include <stdio.h>
#include <unistd.h>

atomic_uint rt_unloadings;

/* A late module sees the libraries of the plugin that brought it in. That plugin is found by going
 * up the dependencies, always to the earliest module that needs this one. */
static rt_module plugin_of(rt_module module) {
    rt_module earlier;
    for (size_t i = rt_startup_modules(); i < module.index && rt_module_at(i++, &earlier);)
        if (rt_module_needs(&earlier, &module)) {
            module = earlier;
            i = rt_startup_modules();
        }
    return module;
}

static uintptr_t definition_in_plugin(const rt_module *user, const char *name) {
    void *plugin = dlopen(plugin_of(*user).path, RTLD_LAZY | RTLD_NOLOAD);
    if (!plugin)
        return 0;
    uintptr_t found = (uintptr_t)dlsym(plugin, name);
    dlclose(plugin);
    rt_module own = rt_own_module(); /* which the plugin may be linked with */
    return rt_module_holds(&own, found) ? 0 : found;
}

/* The dynamic linker's search: first the global scope, then the scope of the user's plugin. The
 * result is 0 if it would have found nothing. `user` may be NULL. */
static uintptr_t definition_without_us(const rt_module *user, const char *name) {
    uintptr_t found = (uintptr_t)dlsym(RTLD_NEXT, name);
    if (!found && user && user->index >= rt_startup_modules())
        found = definition_in_plugin(user, name);
    dlerror(); /* or the job would be told of our failed searches */
    return found;
}

static void find_permanent_destination(rt_symbol *symbol) {
    if (symbol->next)
        return;
    uintptr_t found = rt_startup_definition_after(rt_own_module().index, symbol->name);
    if (found) {
        symbol->next = rt_function_at(found);
        symbol->is_permanent = true;
    }
}

/* Returns where this user's calls belong, or 0. Among late definitions only the real MPI's becomes
 * the destination, since those are the calls that we want to see. */
static uintptr_t place_user(rt_symbol *symbol, const rt_module *user) {
    find_permanent_destination(symbol);
    if (symbol->is_permanent)
        return (uintptr_t)symbol->next;
    uintptr_t found = definition_without_us(user, symbol->name);
    if (found && !symbol->next && rt_belongs_to_mpi(found))
        symbol->next = rt_function_at(found);
    return found;
}

static bool leads_to_us(const rt_reference *reference) {
    rt_module own = rt_own_module();
    return rt_module_holds(&own, *reference->slot) ||
           (reference->is_call && !rt_is_defined_ahead(reference->name));
}

/* A plugin that was opened with RTLD_DEEPBIND searches its own libraries first, and so finds MPI
 * ahead of us. We cannot see how it was opened. But if its own libraries lead to the very function
 * that our stub calls, then binding it to the stub is right in either case. */
static void bind_to_stub_if_same(const rt_module *user, const rt_reference *reference,
                                 const rt_symbol *symbol) {
    uintptr_t next = (uintptr_t)symbol->next;
    bool may_go_round_us = reference->is_call || *reference->slot == next;
    if (!next || !may_go_round_us || user->index < rt_startup_modules() ||
        rt_module_definition(user, RT_RECORDER_SYMBOL) || rt_is_defined_ahead(symbol->name))
        return;
    rt_module own = rt_own_module();
    if (!rt_module_holds(&own, *reference->slot) &&
        definition_in_plugin(user, symbol->name) == next)
        rt_bind_reference(user, reference, rt_module_definition(&own, symbol->name));
    dlerror(); /* or the job would be told of a failed search */
}

static void check_reference(const rt_module *user, const rt_reference *reference) {
    rt_symbol *symbol = rt_symbol_named(reference->name);
    if (!symbol) {
        rt_watch_lookups(user, reference);
        return;
    }
    uintptr_t found = place_user(symbol, user);
    bool belongs_elsewhere = found && found != (uintptr_t)symbol->next;
    /* A program may test the address of a weak function to learn whether it has an MPI. */
    bool would_be_null = !found && reference->is_weak && !reference->is_call;
    if ((belongs_elsewhere || would_be_null) && leads_to_us(reference))
        rt_bind_reference(user, reference, found);
    else if (!belongs_elsewhere)
        bind_to_stub_if_same(user, reference, symbol);
}

static void forget_if_unloaded(rt_symbol *symbol) {
    uintptr_t next = (uintptr_t)symbol->next;
    rt_module module;
    if (next && !symbol->is_permanent &&
        !(rt_module_of(next, &module) && rt_module_definition(&module, symbol->name) == next))
        symbol->next = rt_function_at(0);
}

static void forget_unloaded_modules(void) {
    rt_unloadings++;
    for (size_t i = 0; i < RT_FORTRAN_NAMES; i++)
        forget_if_unloaded(&rt_fortran_symbols[i]);
    for (size_t i = 0; i < RT_ENTRY_POINTS; i++) {
        forget_if_unloaded(&rt_entry_points[i].mpi);
        forget_if_unloaded(&rt_entry_points[i].pmpi);
    }
}

static struct {
    atomic_uint_fast64_t loaded, unloaded;
    atomic_size_t count;
} seen;

static bool is_seen(rt_module_history history) {
    return history.loaded == seen.loaded && history.unloaded == seen.unloaded;
}

/* New modules join the end of the list. Looking at one twice does no harm. */
static size_t first_new_module(rt_module_history history, size_t count) {
    if (seen.count == 0 || history.unloaded == seen.unloaded)
        return seen.count;
    size_t late = count - RT_MIN(rt_startup_modules(), count);
    return count - RT_MIN(history.loaded - seen.loaded, late);
}

/* This has no lock of its own, which could deadlock with the dynamic linker's. Two threads that get
 * here together do the same work. */
bool rt_catch_up_with_modules(void) {
    rt_startup_modules();
    if (is_seen(rt_read_module_history()))
        return false;
    int saved_errno = errno;
    dladdr(&seen, &(Dl_info){0}); /* waits for a dlopen that another thread has half done */
    rt_module_history history = rt_read_module_history();
    size_t count = rt_count_modules();
    if (history.unloaded != seen.unloaded)
        forget_unloaded_modules();
    rt_module module;
    for (size_t i = first_new_module(history, count); i < count && rt_module_at(i, &module); i++)
        rt_visit_references(&module, check_reference);
    seen.count = count;
    seen.unloaded = history.unloaded;
    seen.loaded = history.loaded;
    errno = saved_errno;
    return true;
}

/* This is how we learn of a new module in time. The C library's startup code, which compilers put
 * into every module, calls __gmon_start__ if anyone defines it. It does so once the module is
 * linked, and before its constructors. A program built for gprof keeps its own definition, and then
 * the stubs catch up at their next call. */
/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
RT_EXPORT void __gmon_start__(void);
void __gmon_start__(void) {
#ifdef __SANITIZE_ADDRESS__
    /* If only we are sanitized, nothing has yet started the runtime that our code needs. */
    void __asan_init(void);
    __asan_init();
#endif
    rt_catch_up_with_modules();
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

void rt_find_destination(rt_symbol *symbol) {
    if (!symbol->next)
        place_user(symbol, NULL);
    rt_module module;
    for (size_t i = 0; !symbol->next && rt_module_at(i, &module); i++) {
        uintptr_t found = rt_module_definition(&module, symbol->name);
        if (found && rt_belongs_to_mpi(found))
            symbol->next = rt_function_at(found);
    }
}

/* The caller's module is only a guess here, so it decides only if we could not decide in time. */
rt_function *rt_diversion_of(rt_symbol *symbol, uintptr_t caller) {
    if (!rt_catch_up_with_modules() && symbol->next)
        return NULL;
    rt_module user;
    uintptr_t found = place_user(symbol, rt_module_of(caller, &user) ? &user : NULL);
    if (found && found != (uintptr_t)symbol->next)
        return rt_function_at(found);
    rt_find_destination(symbol);
    if (symbol->next)
        return NULL;
    fprintf(stderr, "%s: undefined symbol: %s (only roundtree's audit library defines it)\n",
            program_invocation_short_name, symbol->name);
    _exit(127); /* as the dynamic linker would have */
}

static void bind_to_destination(const rt_module *user, const rt_reference *reference) {
    const rt_symbol *symbol = rt_symbol_named(reference->name);
    if (symbol && symbol->next)
        rt_bind_reference(user, reference, (uintptr_t)symbol->next);
}

void rt_bind_past_us(const rt_module *module) {
    rt_visit_references(module, bind_to_destination);
}
