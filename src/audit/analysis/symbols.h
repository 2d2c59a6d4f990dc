/* From a module and an offset to a function, a file and a line, with libdw. */
#ifndef RT_AUDIT_ANALYSIS_SYMBOLS_H
#define RT_AUDIT_ANALYSIS_SYMBOLS_H

#include "result/audit.h"

/* Keeps the latest module open. Zero-initialise it. */
typedef struct rt_symbols {
    struct Dwfl *session;
    struct Dwfl_Module *module;
    const char *path;
} rt_symbols;

#define RT_SCOPED_SYMBOLS __attribute__((cleanup(rt_symbols_clear))) rt_symbols

void rt_symbols_clear(rt_symbols *symbols);

/* As far as the module tells. `offset` is that of a return address. */
void rt_locate_in_code(rt_symbols *symbols, const char *path, uint64_t offset,
                       rt_code_location *location);

#endif
