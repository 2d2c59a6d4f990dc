#include "audit/analysis/symbols.h"

#include "base/text.h"

#include <dlfcn.h>
#include <dwarf.h>
#include <elfutils/libdwfl.h>
#include <inttypes.h>
#include <string.h>

void rt_symbols_clear(rt_symbols *symbols) {
    dwfl_end(symbols->session);
    *symbols = (rt_symbols){0};
}

static void open_module(rt_symbols *symbols, const char *path) {
    static const Dwfl_Callbacks callbacks = {.find_debuginfo = dwfl_standard_find_debuginfo};
    rt_symbols_clear(symbols);
    unsetenv("DEBUGINFOD_URLS"); /* or libdw would wait for the network at the end of a job */
    symbols->path = path;
    symbols->session = dwfl_begin(&callbacks);
    if (!symbols->session)
        return;
    symbols->module = dwfl_report_elf(symbols->session, path, path, -1, 0, true);
    dwfl_report_end(symbols->session, NULL, NULL);
}

/* Without its parameter list, which would crowd a table. */
static rt_phrase demangled(const char *symbol) {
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
    return rt_phrase_of("%s", plain ? plain : symbol);
}

static const char *name_of_function(Dwarf_Die *function) {
    Dwarf_Attribute attribute;
    const char *linked =
        dwarf_formstring(dwarf_attr_integrate(function, DW_AT_linkage_name, &attribute));
    return linked && rt_after_prefix(linked, "_Z") ? linked : dwarf_diename(function);
}

/* Debug information sees through inlining; the symbol table is what remains without it. */
static const char *function_at(Dwfl_Module *module, Dwarf_Addr address) {
    Dwarf_Addr bias;
    Dwarf_Die *unit = dwfl_module_addrdie(module, address, &bias);
    RT_OWNED Dwarf_Die *scopes = NULL;
    int count = unit ? dwarf_getscopes(unit, address - bias, &scopes) : 0;
    for (int i = 0; i < count; i++) {
        int tag = dwarf_tag(&scopes[i]);
        if ((tag == DW_TAG_subprogram || tag == DW_TAG_inlined_subroutine) &&
            name_of_function(&scopes[i]))
            return name_of_function(&scopes[i]);
    }
    GElf_Sym symbol;
    GElf_Off past;
    const char *name = dwfl_module_addrinfo(module, address, &past, &symbol, NULL, NULL, NULL);
    return name && past < symbol.st_size ? name : NULL;
}

static const char *last_component(const char *path) {
    return strrchr(path, '/') ? strrchr(path, '/') + 1 : path;
}

void rt_locate_in_code(rt_symbols *symbols, const char *path, uint64_t offset,
                       rt_code_location *location) {
    if (!symbols->path || strcmp(symbols->path, path) != 0)
        open_module(symbols, path);
    Dwarf_Addr call = offset - 1; /* the return address may already belong to the next line */
    const char *function = symbols->module ? function_at(symbols->module, call) : NULL;
    Dwfl_Line *source = symbols->module ? dwfl_module_getsrc(symbols->module, call) : NULL;
    int line = 0;
    const char *file = source ? dwfl_lineinfo(source, NULL, &line, NULL, NULL, NULL) : NULL;

    rt_phrase plain = demangled(function ? function : "");
    rt_phrase place = file ? rt_phrase_of("%s:%d", last_component(file), line)
                           : rt_phrase_of("%s+0x%" PRIx64, last_component(path), offset);
    rt_set_text(&location->name,
                function ? rt_phrase_of("%.400s (%s)", plain.text, place.text).text : place.text);
    rt_set_text(&location->location, place.text);
    if (function)
        rt_set_text(&location->function, plain.text);
    if (file) {
        rt_set_text(&location->file, file);
        location->line = line;
    }
    rt_set_text(&location->module, path);
    location->offset = offset;
}
