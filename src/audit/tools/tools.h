/* The audit's tools: all its work that needs a third-party library. That is naming functions with
 * libdw, writing JSON with Jansson, and finding a rank's place with hwloc.
 *
 * They form a library of their own, which the recorder loads with dlmopen when it first needs one
 * (private_tools.c). That gives them their own copy of every library, the C library too, so
 * they share no symbol and no state with the job. It also gives them their own heap: memory must be
 * freed on the side that allocated it. */
#ifndef RT_AUDIT_TOOLS_TOOLS_H
#define RT_AUDIT_TOOLS_TOOLS_H

#include "audit/analysis/symbols.h"
#include "tree/places.h"

typedef struct rt_tools {
    /* A thread calls this before any of the others. */
    void (*prepare_thread)(void);
    const char *(*last_error)(void);

    rt_status (*symbolize)(rt_symbols *symbols, const char *module, uint64_t offset,
                           rt_call_path *path);
    void (*clear_path)(rt_call_path *path);
    void (*clear_symbols)(rt_symbols *symbols);

    void (*locate_on_host)(rt_place *place);

    /* Writes a new file, as rt_write_new_file does. It succeeds only if the file reads back. */
    rt_status (*write_audit)(const char *path, const rt_audit_result *audit, bool *is_taken);
} rt_tools;

/* All that the recorder uses of the library. */
__attribute__((visibility("default"))) extern const rt_tools rt_audit_tools;

#endif
