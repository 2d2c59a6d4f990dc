#include "audit/preload/modules.h"

#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

/* ELF's tables hold their addresses as integers. */
static void *pointer_to(uintptr_t address) {
    return (void *)address; /* NOLINT(performance-no-int-to-ptr) */
}

typedef struct search {
    size_t index;      /* of the module that is wanted, or SIZE_MAX */
    uintptr_t address; /* in the module that is wanted, or 0 */
    size_t passed;
    rt_module found;
} search;

static int is_wanted(struct dl_phdr_info *object, size_t size, void *context) {
    (void)size;
    search *s = context;
    s->found = (rt_module){s->passed++, object->dlpi_addr, object->dlpi_name, object->dlpi_phdr,
                           object->dlpi_phnum};
    return s->found.index == s->index || (s->address && rt_module_holds(&s->found, s->address));
}

static bool find_module(search s, rt_module *module) {
    bool is_found = dl_iterate_phdr(is_wanted, &s) != 0;
    if (is_found)
        *module = s.found;
    return is_found;
}

bool rt_module_at(size_t index, rt_module *module) {
    return find_module((search){.index = index}, module);
}

bool rt_module_of(uintptr_t address, rt_module *module) {
    return find_module((search){.index = SIZE_MAX, .address = address}, module);
}

size_t rt_count_modules(void) {
    search nothing = {.index = SIZE_MAX};
    dl_iterate_phdr(is_wanted, &nothing);
    return nothing.passed;
}

static int copy_history(struct dl_phdr_info *object, size_t size, void *history) {
    (void)size;
    *(rt_module_history *)history = (rt_module_history){object->dlpi_adds, object->dlpi_subs};
    return 1;
}

rt_module_history rt_read_module_history(void) {
    rt_module_history history = {0};
    dl_iterate_phdr(copy_history, &history);
    return history;
}

static const ElfW(Phdr) * segment_at(const rt_module *module, ElfW(Word) type, uintptr_t address) {
    for (size_t i = 0; i < module->segment_count; i++) {
        const ElfW(Phdr) *segment = &module->segments[i];
        if (segment->p_type == type && address - module->base - segment->p_vaddr < segment->p_memsz)
            return segment;
    }
    return NULL;
}

bool rt_module_holds(const rt_module *module, uintptr_t address) {
    return segment_at(module, PT_LOAD, address) != NULL;
}

static const ElfW(Dyn) * dynamic_section(const rt_module *module) {
    static const ElfW(Dyn) empty = {.d_tag = DT_NULL};
    for (size_t i = 0; i < module->segment_count; i++)
        if (module->segments[i].p_type == PT_DYNAMIC)
            return pointer_to(module->base + module->segments[i].p_vaddr);
    return &empty;
}

/* 0 if the module has no such entry. */
static uintptr_t dynamic_value(const rt_module *module, ElfW(Sxword) tag) {
    for (const ElfW(Dyn) *entry = dynamic_section(module); entry->d_tag != DT_NULL; entry++)
        if (entry->d_tag == tag)
            return entry->d_un.d_val;
    return 0;
}

/* The dynamic linker adds the module's base to these addresses, unless they are read-only. */
static const void *dynamic_table(const rt_module *module, ElfW(Sxword) tag) {
    uintptr_t address = dynamic_value(module, tag);
    if (address != 0 && !rt_module_holds(module, address))
        address += module->base;
    return pointer_to(address);
}

typedef struct symbol_range {
    size_t first, end;
} symbol_range;

/* The symbols that share the name's bucket in a GNU hash table. The table has four numbers, a Bloom
 * filter, the first symbol of each bucket, and a word for each symbol that is odd for a bucket's
 * last. */
static symbol_range bucket_of(const uint32_t *table, const char *name) {
    uint32_t hash = 5381;
    for (const char *at = name; *at; at++)
        hash = 33 * hash + (unsigned char)*at;
    uint32_t bucket_count = table[0];
    uint32_t first_hashed = table[1];
    const uint32_t *buckets = table + 4 + table[2] * (sizeof(ElfW(Addr)) / sizeof *table);
    const uint32_t *words = buckets + bucket_count;
    size_t first = bucket_count > 0 ? buckets[hash % bucket_count] : 0;
    if (first == 0)
        return (symbol_range){0, 0};
    size_t last = first;
    while (words[last - first_hashed] % 2 == 0)
        last++;
    return (symbol_range){first, last + 1};
}

static symbol_range candidates_for(const rt_module *module, const char *name) {
    const uint32_t *gnu_table = dynamic_table(module, DT_GNU_HASH);
    if (gnu_table)
        return bucket_of(gnu_table, name);
    const uint32_t *old_table = dynamic_table(module, DT_HASH); /* its second word counts them */
    return (symbol_range){0, old_table ? old_table[1] : 0};
}

uintptr_t rt_module_definition(const rt_module *module, const char *name) {
    const ElfW(Sym) *symbols = dynamic_table(module, DT_SYMTAB);
    const char *strings = dynamic_table(module, DT_STRTAB);
    symbol_range range = candidates_for(module, name);
    for (size_t i = range.first; symbols && strings && i < range.end; i++)
        if (symbols[i].st_shndx != SHN_UNDEF && strcmp(strings + symbols[i].st_name, name) == 0)
            return module->base + symbols[i].st_value;
    return 0;
}

static bool is_called(const rt_module *library, const char *name) {
    const char *strings = dynamic_table(library, DT_STRTAB);
    const char *slash = strrchr(library->path, '/');
    uintptr_t soname = dynamic_value(library, DT_SONAME);
    return strcmp(name, library->path) == 0 || (slash && strcmp(name, slash + 1) == 0) ||
           (soname && strings && strcmp(name, strings + soname) == 0);
}

bool rt_module_needs(const rt_module *module, const rt_module *library) {
    const char *strings = dynamic_table(module, DT_STRTAB);
    for (const ElfW(Dyn) *entry = dynamic_section(module); entry->d_tag != DT_NULL; entry++)
        if (entry->d_tag == DT_NEEDED && strings && is_called(library, strings + entry->d_un.d_val))
            return true;
    return false;
}

static void visit_table(const rt_module *module, ElfW(Sxword) table_tag, ElfW(Sxword) size_tag,
                        void (*visit)(const rt_module *, const rt_reference *)) {
    const ElfW(Rela) *table = dynamic_table(module, table_tag);
    const ElfW(Sym) *symbols = dynamic_table(module, DT_SYMTAB);
    const char *strings = dynamic_table(module, DT_STRTAB);
    size_t count =
        table && symbols && strings ? dynamic_value(module, size_tag) / sizeof *table : 0;
    /* The relocations that name no symbol come first, and are by far the most. */
    size_t first = table_tag == DT_RELA ? dynamic_value(module, DT_RELACOUNT) : 0;
    for (size_t i = first; i < count; i++) {
        const ElfW(Sym) *symbol = &symbols[ELF64_R_SYM(table[i].r_info)];
        const rt_reference reference = {strings + symbol->st_name,
                                        pointer_to(module->base + table[i].r_offset),
                                        .is_call = table_tag == DT_JMPREL,
                                        .is_weak = ELF64_ST_BIND(symbol->st_info) == STB_WEAK};
        if (*reference.name && (uintptr_t)reference.slot % sizeof *reference.slot == 0)
            visit(module, &reference);
    }
}

void rt_visit_references(const rt_module *module,
                         void (*visit)(const rt_module *module, const rt_reference *reference)) {
    visit_table(module, DT_RELA, DT_RELASZ, visit);
    if (dynamic_value(module, DT_PLTREL) == DT_RELA)
        visit_table(module, DT_JMPREL, DT_PLTRELSZ, visit);
}

/* Once it has filled them in, the dynamic linker protects the whole pages of the RELRO segment. */
static bool is_protected(const rt_module *module, uintptr_t address, uintptr_t page_bytes) {
    const ElfW(Phdr) *relro = segment_at(module, PT_GNU_RELRO, address);
    return relro &&
           address < (module->base + relro->p_vaddr + relro->p_memsz) / page_bytes * page_bytes;
}

void rt_bind_reference(const rt_module *module, const rt_reference *reference, uintptr_t address) {
    uintptr_t slot = (uintptr_t)reference->slot;
    uintptr_t page_bytes = (uintptr_t)sysconf(_SC_PAGESIZE);
    void *page = pointer_to(slot - slot % page_bytes);
    const ElfW(Phdr) *segment = segment_at(module, PT_LOAD, slot);
    if (!segment || !(segment->p_flags & PF_W))
        return;
    if (!is_protected(module, slot, page_bytes)) {
        *reference->slot = address;
    } else if (mprotect(page, page_bytes, PROT_READ | PROT_WRITE) == 0) {
        *reference->slot = address;
        mprotect(page, page_bytes, PROT_READ);
    }
}
