/* From a module and an offset to a function, a file and a line, with libdw. */
#ifndef RT_AUDIT_ANALYSIS_SYMBOLS_H
#define RT_AUDIT_ANALYSIS_SYMBOLS_H

#include "io/json.h"

/* Keeps the latest module open. Zero-initialise it. */
typedef struct rt_symbols {
    struct Dwfl *session;
    struct Dwfl_Module *module;
    const char *path;
} rt_symbols;

#define RT_SCOPED_SYMBOLS __attribute__((cleanup(rt_symbols_clear))) rt_symbols

void rt_symbols_clear(rt_symbols *symbols);

/* Sets "name", "module" and "offset" and, as far as the module tells, "function", "file" and
 * "line". `offset` is that of a return address. */
void rt_describe_location(rt_symbols *symbols, const char *path, uint64_t offset, json_t *object);

#endif
