#include "audit/analysis/symbols.h"

#include <dlfcn.h>
#include <dwarf.h>
#include <elfutils/libdwfl.h>
#include <string.h>

void rt_symbols_clear(rt_symbols *symbols) {
    dwfl_end(symbols->session);
    free(symbols->path);
    *symbols = (rt_symbols){0};
}

/* While DEBUGINFOD_URLS is set, libdw would make the end of a job wait for the network. */
static int find_debug_file(Dwfl_Module *module, void **data, const char *name, Dwarf_Addr base,
                           const char *file, const char *link, GElf_Word checksum, char **found) {
    const char *setting = getenv("DEBUGINFOD_URLS");
    char *servers = setting ? strdup(setting) : NULL;
    if (servers)
        unsetenv("DEBUGINFOD_URLS");
    int descriptor =
        dwfl_standard_find_debuginfo(module, data, name, base, file, link, checksum, found);
    if (servers)
        setenv("DEBUGINFOD_URLS", servers, 1);
    free(servers);
    return descriptor;
}

static void open_module(rt_symbols *symbols, const char *path) {
    static const Dwfl_Callbacks callbacks = {.find_debuginfo = find_debug_file};
    rt_symbols_clear(symbols);
    rt_set_text(&symbols->path, path);
    symbols->session = dwfl_begin(&callbacks);
    if (!symbols->session)
        return;
    symbols->module = dwfl_report_elf(symbols->session, path, path, -1, 0, true);
    dwfl_report_end(symbols->session, NULL, NULL);
}

/* Demangles a C++ name, and drops its parameter list, which would crowd a table. */
static void set_function(rt_frame *frame, const char *symbol) {
    static char *(*demangle)(const char *, char *, size_t *, int *);
    if (!demangle && rt_after_prefix(symbol, "_Z")) {
        void *runtime = dlopen("libstdc++.so.6", RTLD_LAZY);
        *(void **)&demangle = runtime ? dlsym(runtime, "__cxa_demangle") : NULL;
    }
    int status;
    RT_OWNED char *plain =
        demangle && rt_after_prefix(symbol, "_Z") ? demangle(symbol, NULL, NULL, &status) : NULL;
    char *at = plain ? strrchr(plain, ')') : NULL;
    for (int depth = 0; at && at > plain; at--)
        if ((depth += (*at == ')') - (*at == '(')) == 0) {
            *at = '\0';
            break;
        }
    rt_set_text(&frame->function, plain ? plain : symbol);
}

static const char *name_of_function(Dwarf_Die *function) {
    Dwarf_Attribute attribute;
    const char *linked =
        dwarf_formstring(dwarf_attr_integrate(function, DW_AT_linkage_name, &attribute));
    return linked && rt_after_prefix(linked, "_Z") ? linked : dwarf_diename(function);
}

/* The function's name from the symbol table, for a module without debug information. */
static const char *symbol_at(Dwfl_Module *module, Dwarf_Addr address) {
    GElf_Sym symbol;
    GElf_Off past;
    const char *name = dwfl_module_addrinfo(module, address, &past, &symbol, NULL, NULL, NULL);
    return name && past < symbol.st_size ? name : NULL;
}

typedef struct source_line {
    const char *file;
    int line;
} source_line;

static source_line call_of(Dwarf_Die *unit, Dwarf_Die *inlined) {
    Dwarf_Attribute attribute;
    Dwarf_Word file;
    Dwarf_Word line;
    Dwarf_Files *files;
    if (dwarf_formudata(dwarf_attr(inlined, DW_AT_call_file, &attribute), &file) != 0 ||
        dwarf_formudata(dwarf_attr(inlined, DW_AT_call_line, &attribute), &line) != 0 ||
        dwarf_getsrcfiles(unit, &files, NULL) != 0)
        return (source_line){0};
    return (source_line){dwarf_filesrc(files, file, NULL, NULL), (int)line};
}

static rt_status add_frame(const rt_symbols *symbols, uint64_t offset, const char *function,
                           source_line source, rt_call_path *path) {
    rt_frame *frame;
    RT_TRY(RT_APPEND_RECORD(rt_frame, path->stack, frame));
    if (function)
        set_function(frame, function);
    if (source.file) {
        rt_set_text(&frame->file, source.file);
        frame->line = source.line;
    }
    rt_set_text(&frame->module, symbols->path);
    frame->offset = (double)offset;
    return RT_OK;
}

rt_status rt_symbolize(rt_symbols *symbols, const char *module, uint64_t offset,
                       rt_call_path *path) {
    if (!symbols->path || strcmp(symbols->path, module) != 0)
        open_module(symbols, module);
    RT_TRY(rt_records_status());
    source_line source = {0};
    if (!symbols->module)
        return add_frame(symbols, offset, NULL, source, path);
    Dwarf_Addr call = offset - 1; /* the return address may already belong to the next line */
    Dwfl_Line *line = dwfl_module_getsrc(symbols->module, call);
    source.file = line ? dwfl_lineinfo(line, NULL, &source.line, NULL, NULL, NULL) : NULL;

    Dwarf_Addr bias;
    Dwarf_Die *unit = dwfl_module_addrdie(symbols->module, call, &bias);
    RT_OWNED Dwarf_Die *innermost = NULL;
    RT_OWNED Dwarf_Die *scopes = NULL;
    int count = unit && dwarf_getscopes(unit, call - bias, &innermost) > 0
                    ? dwarf_getscopes_die(innermost, &scopes)
                    : 0;
    const char *function = NULL;
    for (int i = 0; i < count && !function; i++) {
        if (dwarf_tag(&scopes[i]) == DW_TAG_subprogram)
            function = name_of_function(&scopes[i]);
        if (dwarf_tag(&scopes[i]) != DW_TAG_inlined_subroutine)
            continue;
        RT_TRY(add_frame(symbols, offset, name_of_function(&scopes[i]), source, path));
        source = call_of(unit, &scopes[i]);
    }
    return add_frame(symbols, offset, function ? function : symbol_at(symbols->module, call),
                     source, path);
}
