/* From a module and an offset to functions, files and lines, with libdw. It reads separate debug
 * files where they are installed, by build ID or debug link, and never over the network. */
#ifndef RT_AUDIT_ANALYSIS_SYMBOLS_H
#define RT_AUDIT_ANALYSIS_SYMBOLS_H

#include "result/audit.h"

/* Keeps the latest module open. Zero-initialise it. */
typedef struct rt_symbols {
    struct Dwfl *session;
    struct Dwfl_Module *module;
    char *path;
} rt_symbols;

#define RT_SCOPED_SYMBOLS __attribute__((cleanup(rt_symbols_clear))) rt_symbols

void rt_symbols_clear(rt_symbols *symbols);

/* Appends the frame of a return address to the stack, and one for each function that it was inlined
 * into. */
rt_status rt_symbolize(rt_symbols *symbols, const char *module, uint64_t offset,
                       rt_call_path *path);

#endif
