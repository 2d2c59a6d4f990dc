#include "audit/runtime/replacing/only.h"

#include "audit/analysis/symbols.h"
#include "audit/runtime/lifetime/output.h"
#include "audit/runtime/lifetime/private_tools.h"
#include "base/hash.h"
#include "base/keyed.h"
#include "base/stack.h"

#include <ctype.h>

typedef struct open_module {
    uint64_t key;
    rt_symbols symbols;
} open_module;

static rt_texts globs;
static rt_map named_paths, matching_frames;
static rt_keyed modules = {.item_size = sizeof(open_module)};

static bool has(const rt_map *keys, uint64_t key) {
    size_t unused;
    return rt_map_find(keys, key, &unused);
}

static void add(rt_map *keys, uint64_t key) {
    size_t unused;
    rt_map_intern(keys, key, &unused);
}

void rt_match_frame(uint64_t key, uint64_t inner, const rt_frame *frame) {
    bool matches = has(&matching_frames, inner);
    for (size_t i = 0; i < globs.count && frame && !matches; i++)
        matches = rt_frame_matches(frame, globs.items[i]);
    if (matches)
        add(&matching_frames, key);
}

typedef struct native_frame {
    uint64_t key, inner;
    const char *module;
    uint64_t offset;
} native_frame;

static int match_by_name(void *argument) {
    const native_frame *frame = argument;
    RT_SCOPED_RECORD(rt_call_path, inlined);
    open_module *opened = rt_keyed_intern(&modules, rt_hash_text(0, frame->module));
    if (opened)
        rt_symbolize(&opened->symbols, frame->module, frame->offset, &inlined);
    for (size_t i = 0; i < inlined.stack.count; i++)
        rt_match_frame(frame->key, frame->inner, &inlined.stack.items[i]);
    return 0;
}

void rt_match_native_frame(uint64_t key, uint64_t inner, const char *module, uint64_t offset) {
    rt_match_frame(key, inner, NULL);
    if (globs.count > 0 && !has(&matching_frames, key))
        rt_call_on_own_stack(match_by_name, &(native_frame){key, inner, module, offset});
}

bool rt_only_matches(uint64_t path) {
    return !rt_audit.has_only || has(&matching_frames, path) || has(&named_paths, path);
}

static void read_pattern(char *pattern) {
    if (!rt_after_prefix(pattern, RT_PATH_PREFIX) ||
        !isxdigit((unsigned char)pattern[strlen(RT_PATH_PREFIX)])) {
        rt_add_text(&globs, pattern);
        return;
    }
    for (char *rest = pattern + strlen(RT_PATH_PREFIX); rest;)
        add(&named_paths, strtoull(strsep(&rest, ","), NULL, 16));
}

bool rt_only_start(const char *patterns) {
    int bytes = patterns ? (int)strlen(patterns) + 1 : 0;
    RT_OWNED char *copy = NULL;
    PMPI_Bcast(&bytes, 1, MPI_INT, 0, rt_audit.comm);
    rt_audit.has_only = bytes > 0;
    if (bytes == 0)
        return true;
    int has_room = RT_NEW(copy, (size_t)bytes) == RT_OK;
    PMPI_Allreduce(MPI_IN_PLACE, &has_room, 1, MPI_INT, MPI_MIN, rt_audit.comm);
    if (!has_room || !copy)
        return false;
    if (patterns)
        memcpy(copy, patterns, (size_t)bytes);
    PMPI_Bcast(copy, bytes, MPI_CHAR, 0, rt_audit.comm);
    for (char *rest = copy; rest;)
        read_pattern(strsep(&rest, "\n"));
    if (globs.count > 0 && rt_load_tools() != RT_OK)
        rt_audit_warn("%s; --only cannot match functions or files", rt_last_error());
    return true;
}

void rt_only_finish(void) {
    for (size_t i = 0; i < modules.count; i++)
        rt_symbols_clear(&((open_module *)rt_keyed_at(&modules, i))->symbols);
    rt_keyed_clear(&modules);
    rt_texts_clear(&globs);
    rt_map_clear(&named_paths);
    rt_map_clear(&matching_frames);
}
