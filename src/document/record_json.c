#include "document/record_json.h"

#include "result/keys.h"

#include <stdarg.h>
#include <string.h>

void rt_note(json_t *object, const char *format, ...) {
    char text[2 * RT_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    RT_OWNED_BY(json_t) *note = rt_json_text(text);
    RT_EACH (earlier, rt_get(object, RT_KEY(notes)))
        if (json_equal(earlier, note))
            return;
    rt_append(object, RT_KEY(notes), json_incref(note));
}

static json_t *json_of_range(rt_index_range range) {
    return json_pack("[II]", (json_int_t)range.first, (json_int_t)range.last);
}

static void put_wide(json_t *object, const char *key, long double value) {
    if (value >= 0 && value <= INT64_MAX && value == truncl(value))
        rt_put_count(object, key, (uint64_t)value);
    else
        rt_put_number(object, key, (double)value);
}

static void put_texts(json_t *object, const char *key, const rt_texts *texts) {
    for (size_t i = 0; i < texts->count; i++)
        if (strcmp(key, RT_KEY(notes)) == 0)
            rt_note(object, "%s", texts->items[i]);
        else
            rt_append(object, key, rt_json_text(texts->items[i]));
}

static void put_choices(json_t *object, const rt_field *f, rt_choices choices) {
    json_object_set_new(object, f->key, json_array());
    for (size_t i = 0; i < f->name_count; i++)
        if (choices & RT_CHOICE(i))
            rt_append(object, f->key, rt_json_text(f->names[i]));
}

static void put_plain(json_t *object, const rt_field *f, const void *member) {
    const uint64_t *count = member;
    const int *choice = member;
    const rt_index_ranges *ranges = member;
    const rt_numbers *numbers = member;
    switch (f->kind) {
    case RT_FIELD_NUMBER: rt_put_number(object, f->key, *(const double *)member); break;
    case RT_FIELD_WIDE: put_wide(object, f->key, *(const long double *)member); break;
    case RT_FIELD_COUNT:
    case RT_FIELD_NONZERO:
        if (f->kind == RT_FIELD_COUNT || *count > 0)
            rt_put_count(object, f->key, *count);
        break;
    case RT_FIELD_FLAG:
        if (*(const rt_flag *)member != RT_UNSET)
            rt_put_flag(object, f->key, *(const rt_flag *)member == RT_YES);
        break;
    case RT_FIELD_MARK:
        if (*(const bool *)member)
            rt_put_flag(object, f->key, true);
        break;
    case RT_FIELD_CHOICE:
        if (rt_is_chosen(*choice))
            rt_put_text(object, f->key, f->names[*choice]);
        break;
    case RT_FIELD_CHOICES: put_choices(object, f, *(const rt_choices *)member); break;
    case RT_FIELD_TEXT:
        if (*(char *const *)member)
            rt_put_text(object, f->key, *(char *const *)member);
        break;
    case RT_FIELD_INTERVAL: rt_put_interval(object, f->key, member); break;
    case RT_FIELD_RANGE:
        json_object_set_new(object, f->key, json_of_range(*(const rt_index_range *)member));
        break;
    case RT_FIELD_RANGES:
        for (size_t i = 0; i < ranges->count; i++)
            rt_append(object, f->key, json_of_range(ranges->items[i]));
        break;
    case RT_FIELD_NUMBERS:
        for (size_t i = 0; i < numbers->count; i++)
            rt_append(object, f->key, rt_json_number(numbers->items[i]));
        break;
    case RT_FIELD_TEXTS: put_texts(object, f->key, member); break;
    case RT_FIELD_GROUP:
    case RT_FIELD_OBJECT:
    case RT_FIELD_LIST:
    case RT_FIELD_TABLE: /* the caller handles nested records */
    case RT_FIELD_KEY: break;
    }
}

/* NOLINTNEXTLINE(misc-no-recursion): schemas nest a few levels */
void rt_put_record(json_t *object, const rt_schema *schema, const void *record) {
    for (const rt_field *f = schema->fields; f < schema->fields + schema->field_count; f++) {
        const void *member = (const char *)record + f->offset;
        if (f->kind == RT_FIELD_GROUP) {
            rt_put_record(object, f->schema(), member);
        } else if (f->kind == RT_FIELD_OBJECT && *(void *const *)member) {
            if (!rt_get(object, f->key))
                json_object_set_new(object, f->key, json_object());
            rt_put_record(rt_get(object, f->key), f->schema(), *(void *const *)member);
        } else if (f->kind == RT_FIELD_LIST || f->kind == RT_FIELD_TABLE) {
            rt_list list = rt_list_at(member);
            if (f->kind == RT_FIELD_TABLE && !rt_get(object, f->key))
                json_object_set_new(object, f->key, json_array());
            for (size_t i = 0; i < list.count; i++)
                rt_put_record(rt_append(object, f->key, json_object()), f->schema(),
                              (const char *)list.items + i * f->schema()->size);
        } else {
            put_plain(object, f, member);
        }
    }
}

static rt_index_range range_of(const json_t *value) {
    json_int_t first;
    json_int_t last;
    bool sound =
        json_unpack((json_t *)value, "[II!]", &first, &last) == 0 && first >= 0 && last >= 0;
    return sound ? (rt_index_range){(uint64_t)first, (uint64_t)last} : (rt_index_range){1, 0};
}

static rt_status get_ranges(const json_t *value, rt_index_ranges *ranges) {
    RT_TRY(RT_RESERVE(ranges->items, ranges->capacity, json_array_size(value)));
    RT_EACH (range, value)
        ranges->items[ranges->count++] = range_of(range);
    return RT_OK;
}

static int choice_of(const rt_field *f, const char *name) {
    for (size_t i = 0; i < f->name_count; i++)
        if (strcmp(f->names[i], name) == 0)
            return (int)i;
    return -1;
}

static rt_choices choices_of(const rt_field *f, const json_t *names) {
    rt_choices choices = 0;
    RT_EACH (name, names) {
        int choice = json_is_string(name) ? choice_of(f, json_string_value(name)) : -1;
        if (rt_is_chosen(choice))
            choices |= RT_CHOICE(choice);
    }
    return choices;
}

static rt_status get_plain(const json_t *object, const rt_field *f, void *member) {
    const json_t *value = rt_get(object, f->key);
    double number = json_is_null(value) ? INFINITY : rt_get_number(object, f->key);
    switch (f->kind) {
    case RT_FIELD_NUMBER: *(double *)member = number; break;
    case RT_FIELD_WIDE: /* a double would round a whole number above 2^53 */
        *(long double *)member =
            json_is_integer(value) ? (long double)json_integer_value(value) : number;
        break;
    case RT_FIELD_COUNT:
    case RT_FIELD_NONZERO:
        *(uint64_t *)member = number >= 0 && number < 0x1p64 ? (uint64_t)number : 0;
        break;
    case RT_FIELD_FLAG:
        *(rt_flag *)member = json_is_boolean(value) ? rt_flag_of(json_is_true(value)) : RT_UNSET;
        break;
    case RT_FIELD_MARK: *(bool *)member = json_is_true(value); break;
    case RT_FIELD_CHOICE: *(int *)member = choice_of(f, rt_get_text(object, f->key)); break;
    case RT_FIELD_CHOICES: *(rt_choices *)member = choices_of(f, value); break;
    case RT_FIELD_TEXT:
        if (json_is_string(value))
            rt_set_text(member, json_string_value(value));
        break;
    case RT_FIELD_INTERVAL:
        rt_set_interval(member,
                        (double[]){rt_get_item(object, f->key, 0), rt_get_item(object, f->key, 1)});
        break;
    case RT_FIELD_RANGE: *(rt_index_range *)member = range_of(value); break;
    case RT_FIELD_RANGES: return get_ranges(value, member);
    case RT_FIELD_NUMBERS:
        for (size_t i = 0; i < json_array_size(value); i++)
            rt_add_number(member, rt_get_item(object, f->key, i));
        break;
    case RT_FIELD_TEXTS:
        RT_EACH (text, value)
            rt_add_text(member, json_is_string(text) ? json_string_value(text) : "");
        break;
    case RT_FIELD_GROUP:
    case RT_FIELD_OBJECT:
    case RT_FIELD_LIST:
    case RT_FIELD_TABLE: /* the caller handles nested records */
    case RT_FIELD_KEY: break;
    }
    return rt_records_status();
}

/* NOLINTNEXTLINE(misc-no-recursion) */
rt_status rt_get_record(const json_t *object, const rt_schema *schema, void *record) {
    for (const rt_field *f = schema->fields; f < schema->fields + schema->field_count; f++) {
        void *member = (char *)record + f->offset;
        const json_t *value = rt_get(object, f->key);
        if (f->kind == RT_FIELD_GROUP) {
            RT_TRY(rt_get_record(object, f->schema(), member));
        } else if (f->kind == RT_FIELD_OBJECT && json_is_object(value)) {
            void *nested = *(void **)member = rt_record_new(f->schema());
            RT_TRY(nested ? rt_get_record(value, f->schema(), nested) : RT_FAILURE);
        } else if (f->kind == RT_FIELD_LIST || f->kind == RT_FIELD_TABLE) {
            RT_EACH (item, value) {
                void *nested = rt_list_append(f->schema(), member);
                RT_TRY(nested ? rt_get_record(item, f->schema(), nested) : RT_FAILURE);
            }
        } else {
            RT_TRY(get_plain(object, f, member));
        }
    }
    return RT_OK;
}
