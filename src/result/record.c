/* Making, filling and clearing records. Their schemas nest a few levels, and never in a circle. */
#include "result/record.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static _Thread_local bool ran_out_of_memory;

rt_status rt_records_status(void) {
    bool failed = ran_out_of_memory;
    ran_out_of_memory = false;
    return failed ? RT_FAIL(RT_FAILURE, "out of memory while building the result") : RT_OK;
}

static bool succeeded(rt_status status) {
    ran_out_of_memory |= status != RT_OK;
    return status == RT_OK;
}

/* NOLINTNEXTLINE(misc-no-recursion) */
void rt_record_init(const rt_schema *schema, void *record) {
    memset(record, 0, schema->size);
    for (const rt_field *f = schema->fields; f < schema->fields + schema->field_count; f++) {
        void *member = (char *)record + f->offset;
        switch (f->kind) {
        case RT_FIELD_NUMBER: *(double *)member = NAN; break;
        case RT_FIELD_WIDE: *(long double *)member = NAN; break;
        case RT_FIELD_CHOICE: *(int *)member = -1; break;
        case RT_FIELD_INTERVAL: rt_set_interval(member, (double[]){NAN, NAN}); break;
        case RT_FIELD_GROUP: rt_record_init(f->schema(), member); break;
        case RT_FIELD_COUNT:
        case RT_FIELD_NONZERO:
        case RT_FIELD_FLAG:
        case RT_FIELD_MARK:
        case RT_FIELD_CHOICES:
        case RT_FIELD_TEXT:
        case RT_FIELD_RANGE:
        case RT_FIELD_RANGES:
        case RT_FIELD_NUMBERS:
        case RT_FIELD_TEXTS:
        case RT_FIELD_OBJECT:
        case RT_FIELD_LIST:
        case RT_FIELD_TABLE:
        case RT_FIELD_KEY: break;
        }
    }
}

rt_list rt_list_at(const void *member) {
    rt_list list;
    memcpy(&list, member, sizeof list);
    return list;
}

void rt_texts_clear(rt_texts *texts) {
    for (size_t i = 0; i < texts->count; i++)
        free(texts->items[i]);
    free(texts->items);
    *texts = (rt_texts){0};
}

/* NOLINTNEXTLINE(misc-no-recursion) */
void rt_record_clear(const rt_schema *schema, void *record) {
    for (const rt_field *f = schema->fields; f < schema->fields + schema->field_count; f++) {
        void *member = (char *)record + f->offset;
        switch (f->kind) {
        case RT_FIELD_TEXT:
        case RT_FIELD_RANGES:
        case RT_FIELD_NUMBERS: rt_release(member); break;
        case RT_FIELD_TEXTS: rt_texts_clear(member); break;
        case RT_FIELD_GROUP: rt_record_clear(f->schema(), member); break;
        case RT_FIELD_OBJECT: {
            RT_OWNED void *object = rt_take(member);
            if (object)
                rt_record_clear(f->schema(), object);
            break;
        }
        case RT_FIELD_LIST:
        case RT_FIELD_TABLE: {
            rt_list list = rt_list_at(member);
            for (size_t i = 0; i < list.count; i++)
                rt_record_clear(f->schema(), (char *)list.items + i * f->schema()->size);
            free(list.items);
            break;
        }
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
    rt_record_init(schema, record);
}

void *rt_record_new(const rt_schema *schema) {
    void *record = rt_allocate(1, schema->size);
    if (record)
        rt_record_init(schema, record);
    return record;
}

void *rt_list_append(const rt_schema *item_schema, void *list) {
    rt_list grown = rt_list_at(list);
    if (!rt_reserve(&grown.items, &grown.capacity, grown.count + 1, item_schema->size))
        return NULL;
    void *item = (char *)grown.items + grown.count++ * item_schema->size;
    rt_record_init(item_schema, item);
    memcpy(list, &grown, sizeof grown);
    return item;
}

void rt_set_text(char **field, const char *text) {
    char *copy = strdup(text);
    ran_out_of_memory |= !copy;
    free(*field);
    *field = copy;
}

void rt_add_text(rt_texts *texts, const char *text) {
    char *copy = NULL;
    if (succeeded(RT_RESERVE(texts->items, texts->capacity, texts->count + 1)))
        rt_set_text(&copy, text);
    if (copy)
        texts->items[texts->count++] = copy;
}

void rt_add_number(rt_numbers *numbers, double number) {
    if (succeeded(RT_RESERVE(numbers->items, numbers->capacity, numbers->count + 1)))
        numbers->items[numbers->count++] = number;
}

void rt_add_range(rt_index_ranges *ranges, uint64_t first, uint64_t last) {
    if (ranges->count > 0 && ranges->items[ranges->count - 1].last + 1 >= first)
        ranges->items[ranges->count - 1].last = last;
    else if (succeeded(RT_RESERVE(ranges->items, ranges->capacity, ranges->count + 1)))
        ranges->items[ranges->count++] = (rt_index_range){first, last};
}

bool rt_has_text(const rt_texts *texts, const char *text) {
    for (size_t i = 0; i < texts->count; i++)
        if (strcmp(texts->items[i], text) == 0)
            return true;
    return false;
}

void rt_add_note(rt_texts *notes, const char *format, ...) {
    char text[2 * RT_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    if (!rt_has_text(notes, text))
        rt_add_text(notes, text);
}

void rt_add_notes(rt_texts *notes, const rt_texts *more) {
    for (size_t i = 0; i < more->count; i++)
        rt_add_note(notes, "%s", more->items[i]);
}

rt_phrase rt_ranges_phrase(const rt_index_ranges *ranges) {
    rt_phrase text = {""};
    for (size_t i = 0; i < RT_MIN(ranges->count, RT_MOST_RANGES_SHOWN); i++) {
        rt_phrase_list(&text, rt_phrase_of("%" PRIu64, ranges->items[i].first).text);
        if (ranges->items[i].last != ranges->items[i].first)
            rt_phrase_append(&text, "-%" PRIu64, ranges->items[i].last);
    }
    if (ranges->count > RT_MOST_RANGES_SHOWN)
        rt_phrase_list(&text, "...");
    return text;
}
