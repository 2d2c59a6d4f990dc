#include "audit/runtime/lifetime/private_tools.h"

#include "audit/tools/second_libc.h"
#include "audit/tools/tools.h"
#include "base/valgrind.h"
#include "mpi/hardware.h"

#include <dlfcn.h>
#include <limits.h>
#include <sys/stat.h>

static char file[PATH_MAX];
static struct stat file_at_start;
static const rt_tools *_Atomic tools;

/* The C library's string functions read whole words, also past a string's end. valgrind replaces
 * them for that reason, but misses those of the tools' second copy, and would report each read. */
#define QUIETLY(statement)                                                                         \
    do {                                                                                           \
        rt_mute_valgrind();                                                                        \
        statement;                                                                                 \
        rt_unmute_valgrind();                                                                      \
    } while (0)

void rt_find_tools(const char *folder) {
    snprintf(file, sizeof file, "%s/libroundtree-audit-tools.so", folder);
    stat(file, &file_at_start);
}

/* Tools from another build might lay our structs out in another way. */
static bool file_was_replaced(void) {
    struct stat now;
    return stat(file, &now) == 0 &&
           (now.st_mtime != file_at_start.st_mtime || now.st_size != file_at_start.st_size);
}

rt_status rt_load_tools(void) {
    if (!tools) {
        RT_REQUIRE(!file_was_replaced(), "roundtree was rebuilt or upgraded while the job ran");
        void *library;
        QUIETLY(library = RT_TOOLS_ARE_ISOLATED ? dlmopen(LM_ID_NEWLM, file, RTLD_NOW)
                                                : dlopen(file, RTLD_NOW | RTLD_LOCAL));
        tools = library ? dlsym(library, "rt_audit_tools") : NULL;
        RT_REQUIRE(tools, "a part of roundtree cannot be loaded: %s", dlerror());
    }
    tools->prepare_thread();
    return RT_OK;
}

/* The tools have their own latest error. */
static rt_status with_message(rt_status status) {
    return status == RT_OK ? RT_OK : RT_FAIL(status, "%s", tools->last_error());
}

static rt_status copy_frames(const rt_call_path *from, rt_call_path *to) {
    for (size_t i = 0; i < from->stack.count; i++) {
        rt_frame *frame;
        RT_TRY(RT_APPEND_RECORD(rt_frame, to->stack, frame));
        RT_TRY(rt_record_copy(rt_frame_schema(), &from->stack.items[i], frame));
    }
    return RT_OK;
}

rt_status rt_symbolize(rt_symbols *symbols, const char *module, uint64_t offset,
                       rt_call_path *path) {
    RT_TRY(rt_load_tools());
    rt_call_path found = rt_call_path_blank();
    rt_status status;
    QUIETLY(status = with_message(tools->symbolize(symbols, module, offset, &found)));
    if (status == RT_OK)
        status = copy_frames(&found, path);
    tools->clear_path(&found);
    return status;
}

void rt_symbols_clear(rt_symbols *symbols) {
    if (tools && rt_load_tools() == RT_OK)
        QUIETLY(tools->clear_symbols(symbols));
}

void rt_locate_on_host(rt_place *place) {
    if (rt_load_tools() == RT_OK)
        QUIETLY(tools->locate_on_host(place));
}

rt_status rt_write_audit_file(const char *path, const rt_audit_result *audit, bool *is_taken) {
    *is_taken = false;
    RT_TRY(rt_load_tools());
    rt_status status;
    QUIETLY(status = with_message(tools->write_audit(path, audit, is_taken)));
    return status;
}
