/* Reading the tables of the modules that are loaded: the program and its shared libraries.
 *
 * Unlike dlopen and dlsym, this runs no constructor, keeps no module loaded, and leaves the message
 * of dlerror alone. */
#ifndef RT_AUDIT_PRELOAD_MODULES_H
#define RT_AUDIT_PRELOAD_MODULES_H

#include <link.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* It is valid while the module stays loaded. */
typedef struct rt_module {
    size_t index; /* in the order of loading; the program is 0 */
    uintptr_t base;
    const char *path; /* as it was loaded; empty for the program */
    const ElfW(Phdr) * segments;
    size_t segment_count;
} rt_module;

/* Both return false if there is no such module. */
bool rt_module_at(size_t index, rt_module *module);
bool rt_module_of(uintptr_t address, rt_module *module);

size_t rt_count_modules(void);

/* How many modules the process has loaded and unloaded so far. It is quick to ask. */
typedef struct rt_module_history {
    uint64_t loaded, unloaded;
} rt_module_history;

rt_module_history rt_read_module_history(void);

bool rt_module_holds(const rt_module *module, uintptr_t address);

/* The address of a symbol that the module itself defines and exports, or 0. */
uintptr_t rt_module_definition(const rt_module *module, const char *name);

/* Whether `library` is one of the module's direct dependencies. */
bool rt_module_needs(const rt_module *module, const rt_module *library);

/* A place where a module keeps the address of a symbol, which the dynamic linker fills in. */
typedef struct rt_reference {
    const char *name;
    uintptr_t *slot;
    bool is_call; /* only calls use it, so it may not be filled in before the first */
    bool is_weak; /* the module can do without the symbol */
} rt_reference;

void rt_visit_references(const rt_module *module,
                         void (*visit)(const rt_module *module, const rt_reference *reference));

void rt_bind_reference(const rt_module *module, const rt_reference *reference, uintptr_t address);

#endif
