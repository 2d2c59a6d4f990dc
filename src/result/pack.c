/* Records as bytes: the struct itself, then what each of its pointers leads to. */
#include "result/record.h"

#include <string.h>

/* One walk serves both ways. Unpacking replaces each stale pointer by a copy from the bytes. */
typedef struct stream {
    bool unpacks;
    char *bytes;
    size_t used, capacity;
    rt_status status;
} stream;

static void put(stream *s, const void *data, size_t size) {
    if (s->status == RT_OK)
        s->status = RT_RESERVE(s->bytes, s->capacity, s->used + size);
    if (s->status == RT_OK)
        memcpy(s->bytes + s->used, data, size);
    s->used += size;
}

/* Returns where the pointer at `member` now leads; NULL for nothing, and after a failure. */
static void *follow(stream *s, void *member, size_t size) {
    void *target;
    memcpy(&target, member, sizeof target);
    if (!s->unpacks) {
        if (target && size > 0)
            put(s, target, size);
        return size > 0 ? target : NULL;
    }
    bool wanted = target && size > 0;
    target = wanted && s->status == RT_OK ? rt_allocate(1, size) : NULL;
    if (target)
        memcpy(target, s->bytes + s->used, size);
    else if (wanted)
        s->status = RT_FAILURE;
    s->used += wanted ? size : 0;
    memcpy(member, &target, sizeof target);
    return target;
}

static void follow_text(stream *s, char **text) {
    size_t bytes = 0;
    if (*text && s->status == RT_OK)
        bytes = strlen(s->unpacks ? s->bytes + s->used : *text) + 1;
    follow(s, text, bytes);
}

static rt_list follow_list(stream *s, void *member, size_t item_size) {
    rt_list list = rt_list_at(member);
    if (!follow(s, &list.items, list.count * item_size))
        list.count = 0;
    list.capacity = list.count;
    if (s->unpacks)
        memcpy(member, &list, sizeof list);
    return list;
}

/* NOLINTNEXTLINE(misc-no-recursion) */
static void walk(stream *s, const rt_schema *schema, char *record) {
    for (const rt_field *f = schema->fields; record && f < schema->fields + schema->field_count;
         f++) {
        void *member = record + f->offset;
        rt_list list;
        switch (f->kind) {
        case RT_FIELD_TEXT: follow_text(s, member); break;
        case RT_FIELD_RANGES: follow_list(s, member, sizeof(rt_index_range)); break;
        case RT_FIELD_NUMBERS: follow_list(s, member, sizeof(double)); break;
        case RT_FIELD_TEXTS:
            list = follow_list(s, member, sizeof(char *));
            for (size_t i = 0; i < list.count; i++)
                follow_text(s, (char **)list.items + i);
            break;
        case RT_FIELD_GROUP: walk(s, f->schema(), member); break;
        case RT_FIELD_OBJECT: walk(s, f->schema(), follow(s, member, f->schema()->size)); break;
        case RT_FIELD_LIST:
        case RT_FIELD_TABLE:
            list = follow_list(s, member, f->schema()->size);
            for (size_t i = 0; i < list.count; i++)
                walk(s, f->schema(), (char *)list.items + i * f->schema()->size);
            break;
        case RT_FIELD_NUMBER:
        case RT_FIELD_WIDE:
        case RT_FIELD_COUNT:
        case RT_FIELD_NONZERO:
        case RT_FIELD_FLAG:
        case RT_FIELD_MARK:
        case RT_FIELD_CHOICES:
        case RT_FIELD_CHOICE:
        case RT_FIELD_INTERVAL:
        case RT_FIELD_RANGE:
        case RT_FIELD_KEY: break;
        }
    }
}

rt_status rt_record_pack(const rt_schema *schema, const void *record, rt_buffer *packed) {
    stream s = {0};
    put(&s, record, schema->size);
    walk(&s, schema, (char *)record);
    if (s.status != RT_OK)
        rt_release(&s.bytes);
    *packed = (rt_buffer){s.bytes, s.bytes ? s.used : 0};
    return s.status;
}

rt_status rt_record_unpack(const rt_schema *schema, const char *packed, void *record) {
    stream s = {.unpacks = true, .bytes = (char *)packed, .used = schema->size};
    walk(&s, schema, memcpy(record, packed, schema->size));
    return s.status;
}

rt_status rt_record_copy(const rt_schema *schema, const void *source, void *record) {
    rt_buffer packed;
    RT_TRY(rt_record_pack(schema, source, &packed));
    RT_OWNED char *bytes = packed.memory;
    return rt_record_unpack(schema, bytes, record);
}
