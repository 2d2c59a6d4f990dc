#include "audit/analysis/stacks.h"

#include "audit/analysis/symbols.h"
#include "base/hash.h"

enum { DEEPEST_PATH = 128 };

/* One return address or line of Python, however many paths pass it. */
typedef struct place {
    uint64_t key;
    rt_frame_entry entry;
    rt_call_path resolved;
} place;

static uint64_t place_key(const rt_frame_entry *entry) {
    return rt_hash(rt_hash(entry->module, entry->function), entry->offset);
}

static void places_clear(rt_keyed *places) {
    for (size_t i = 0; i < places->count; i++)
        rt_call_path_clear(&((place *)rt_keyed_at(places, i))->resolved);
    rt_keyed_clear(places);
}

/* Lists a path's frames from the outermost inwards, and returns how many it has. */
static size_t follow(const rt_summary *summary, uint64_t key, const rt_frame_entry **entries) {
    size_t count = 0;
    while (count < DEEPEST_PATH &&
           (entries[count] = rt_keyed_find(&summary->tables[RT_FRAME_ENTRY], key)))
        key = entries[count++]->inner;
    return count;
}

static bool is_in(const char *module, const char *const *names, size_t count) {
    const char *name = module && strrchr(module, '/') ? strrchr(module, '/') + 1 : "";
    for (size_t i = 0; i < count; i++)
        if (rt_after_prefix(name, names[i]))
            return true;
    return false;
}

/* What starts a program or a thread, and MPI's bindings, say nothing of the program. */
static bool is_plumbing(const char *module) {
    static const char *const names[] = {"libc.so",      "libc-2.",      "libpthread",
                                        "ld-linux",     "libmpi_mpifh", "libmpi_usempi",
                                        "libmpichfort", "libmpifort",   "libroundtree-audit"};
    return is_in(module, names, RT_LENGTH(names));
}

static rt_status resolve(const rt_summary *summary, rt_symbols *symbols, place *p) {
    RT_OWNED char *module = rt_summary_text(summary, p->entry.module);
    if (!module)
        return RT_FAILURE;
    if (p->entry.function == 0)
        return is_plumbing(module) ? RT_OK
                                   : rt_symbolize(symbols, module, p->entry.offset, &p->resolved);
    rt_frame *frame;
    RT_TRY(RT_APPEND_RECORD(rt_frame, p->resolved.stack, frame));
    frame->function = rt_summary_text(summary, p->entry.function);
    frame->file = RT_TAKE(module);
    frame->line = (double)p->entry.offset;
    return RT_OK;
}

static int by_module(const void *a, const void *b) {
    uint64_t x = (*(const place *const *)a)->entry.module;
    uint64_t y = (*(const place *const *)b)->entry.module;
    return RT_COMPARE(x, y);
}

/* Takes the places module by module, so that each is opened once. */
static rt_status resolve_all(const rt_summary *summary, rt_keyed *places) {
    RT_SCOPED_SYMBOLS symbols = {0};
    RT_OWNED place **sorted = rt_allocate(places->count, sizeof(place *));
    if (!sorted)
        return RT_FAILURE;
    for (size_t i = 0; i < places->count; i++)
        sorted[i] = rt_keyed_at(places, i);
    qsort(sorted, places->count, sizeof(place *), by_module);
    for (size_t i = 0; i < places->count; i++)
        RT_TRY(resolve(summary, &symbols, sorted[i]));
    return RT_OK;
}

/* Whether the outermost frame is the program's entry point, which is left out too. It is known by
 * its callee: the entry point calls the C library, which calls `main`. */
static bool is_entry_point(const rt_keyed *places, const rt_frame_entry **entries, size_t depth) {
    const place *callee = depth > 2 ? rt_keyed_find(places, place_key(entries[1])) : NULL;
    return callee && callee->resolved.stack.count == 0;
}

static rt_status assemble(const rt_summary *summary, const rt_keyed *places,
                          const rt_wanted_path *wanted) {
    const rt_frame_entry *entries[DEEPEST_PATH];
    rt_call_path *path = wanted->path;
    size_t depth = follow(summary, wanted->key, entries);
    for (size_t i = depth; i-- > is_entry_point(places, entries, depth);) {
        const place *p = rt_keyed_find(places, place_key(entries[i]));
        for (size_t j = 0; p && j < p->resolved.stack.count; j++) {
            rt_frame *frame;
            RT_TRY(RT_APPEND_RECORD(rt_frame, path->stack, frame));
            RT_TRY(rt_record_copy(rt_frame_schema(), &p->resolved.stack.items[j], frame));
        }
    }
    if (path->stack.count == 0)
        return RT_OK;
    rt_set_text(&path->location, rt_frame_location(path->stack.items).text);
    return rt_record_copy(rt_frame_schema(), path->stack.items, &path->innermost);
}

rt_status rt_resolve_stacks(const rt_summary *summary, const rt_wanted_path *paths, size_t count) {
    __attribute__((cleanup(places_clear))) rt_keyed places = RT_KEYED(place);
    for (size_t i = 0; i < count; i++) {
        const rt_frame_entry *entries[DEEPEST_PATH];
        for (size_t depth = follow(summary, paths[i].key, entries); depth-- > 0;) {
            place *p;
            RT_TRY(RT_INTERN(p, &places, place_key(entries[depth])));
            p->entry = *entries[depth];
        }
    }
    RT_TRY(resolve_all(summary, &places));
    for (size_t i = 0; i < count; i++)
        RT_TRY(assemble(summary, &places, &paths[i]));
    return rt_records_status();
}
