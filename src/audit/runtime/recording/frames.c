#include "audit/runtime/recording/frames.h"

#include "audit/runtime/recording/spool_writer.h"
#include "audit/runtime/replacing/only.h"
#include "base/hash.h"
#include "base/keyed.h"

#include <limits.h>

/* A job with very many paths must not fill its memory. While fewer than `stored` frames are in the
 * spool, a new path may add `new_frames`; its outer frames are left out. */
static const struct {
    size_t stored, new_frames;
} budgets[] = {{1 << 14, SIZE_MAX}, {1 << 15, 3}, {1 << 16, 1}};

static rt_map stored;

typedef struct module_entry {
    uint64_t key;
    char *path;
    uint64_t text; /* the key of `path` in the spool */
    uint64_t name; /* a hash of the file's name, without its folder */
} module_entry;

static rt_keyed known_modules = {.item_size = sizeof(module_entry)};

static size_t allowance(void) {
    for (size_t i = 0; i < RT_LENGTH(budgets); i++)
        if (stored.count < budgets[i].stored)
            return budgets[i].new_frames;
    return 0;
}

static bool is_stored(uint64_t key) {
    size_t unused;
    return rt_map_find(&stored, key, &unused);
}

static bool store(rt_frame_entry frame, size_t *allowed) {
    size_t unused;
    if (*allowed == 0 || rt_map_intern(&stored, frame.key, &unused) != RT_OK)
        return false;
    --*allowed;
    frame.rank = (uint64_t)rt_audit.rank;
    return rt_spool_add(RT_FRAME_ENTRY, &frame) != NULL;
}

/* A program may be copied to a different folder on each host. */
static uint64_t digest_of_name(const char *path) {
    const char *slash = strrchr(path, '/');
    uint64_t digest = 0;
    for (const char *at = slash ? slash + 1 : path; *at; at++)
        digest = (digest ^ (unsigned char)*at) * UINT64_C(0x100000001b3);
    return digest;
}

/* Plugins in different folders may share their file's name, and must not share their paths. */
static uint64_t name_of_module(const char *path) {
    uint64_t name = digest_of_name(path);
    for (size_t i = 0; i < known_modules.count; i++) {
        const module_entry *other = rt_keyed_at(&known_modules, i);
        if (other->path && other->name == name && strcmp(other->path, path) != 0)
            name = rt_mix(name);
    }
    return name;
}

static module_entry entry_of(rt_module module) {
    uint64_t key = rt_hash_text(module.base, module.path);
    module_entry *entry = rt_keyed_find(&known_modules, key);
    if (entry)
        return *entry;
    /* Beside a sanitizer we may get glibc's first realpath, which does not allocate. */
    static char resolved[PATH_MAX];
    const char *path =
        realpath(*module.path ? module.path : "/proc/self/exe", resolved) ? resolved : module.path;
    module_entry made = {key, strdup(path), rt_spool_add_text(path), name_of_module(path)};
    entry = made.path ? rt_keyed_intern(&known_modules, key) : NULL;
    if (entry)
        return *entry = made;
    rt_release(&made.path);
    return made;
}

uint64_t rt_add_native_frames(const rt_unwound_frame *frames, const rt_module *modules,
                              size_t count) {
    uint64_t path = 0;
    size_t allowed = allowance();
    for (size_t i = 0, depth = 0; i < count && depth < (size_t)rt_audit.path_frames; i++) {
        size_t first = 0;
        while (frames[first].function != frames[i].function)
            first++;
        if (first < i && frames[i].function)
            continue;
        module_entry module = entry_of(modules[i]);
        uint64_t offset = frames[i].address - modules[i].base;
        uint64_t key = rt_hash(rt_hash(path, module.name), offset);
        if (!is_stored(key)) {
            if (!store((rt_frame_entry){key, path, module.text, 0, offset, 0}, &allowed))
                break;
            rt_match_native_frame(key, path, module.path ? module.path : "", offset);
        }
        path = key;
        depth++;
    }
    return path;
}

uint64_t rt_add_python_frames(uint64_t inner, const rt_python_frame *frames, size_t count) {
    size_t allowed = allowance();
    for (size_t i = 0, depth = 0; i < count && depth < (size_t)rt_audit.path_frames; i++) {
        size_t first = 0;
        while (frames[first].code != frames[i].code)
            first++;
        if (first < i)
            continue;
        uint64_t line = (uint64_t)frames[i].line;
        uint64_t name = digest_of_name(frames[i].file) + 3 * digest_of_name(frames[i].function);
        uint64_t key = rt_hash(rt_hash(inner, name), line);
        if (!is_stored(key)) {
            if (!store((rt_frame_entry){key, inner, rt_spool_add_text(frames[i].file),
                                        rt_spool_add_text(frames[i].function), line, 0},
                       &allowed))
                break;
            rt_match_frame(key, inner,
                           &(rt_frame){.function = (char *)frames[i].function,
                                       .file = (char *)frames[i].file,
                                       .line = frames[i].line});
        }
        inner = key;
        depth++;
    }
    return inner;
}

void rt_frames_finish(void) {
    rt_map_clear(&stored);
    for (size_t i = 0; i < known_modules.count; i++)
        free(((module_entry *)rt_keyed_at(&known_modules, i))->path);
    rt_keyed_clear(&known_modules);
}
