/* Records: result structs whose fields are each declared once, with a kind, a key and a meaning.
 *
 *     #define RT_POINT_FIELDS(F) F(COUNT, rank, "its rank") F(NUMBER, error, "its error")
 *     RT_RECORD(rt_point, RT_POINT_FIELDS, "A point")
 *
 * gives `struct rt_point { uint64_t rank; double error; }`, the keys RT_KEY(rank) and
 * RT_KEY(error), and rt_point_schema(). From the schema come the record's JSON in both directions,
 * its messages between ranks, its clean-up and its part of docs/keys.md. So a new field is one
 * line. */
#ifndef RT_RESULT_RECORD_H
#define RT_RESULT_RECORD_H

#include "base/memory.h"
#include "base/text.h"

#include <math.h>

/* Each kind has a C type, and most have a value that leaves the field out of the document. A blank
 * record has those values, so only its COUNT, CHOICES, RANGE and TABLE fields are written. */
typedef enum rt_field_kind {
    RT_FIELD_NUMBER,   /* double; left out if NaN */
    RT_FIELD_WIDE,     /* long double, for whole numbers up to 2^63; left out if NaN */
    RT_FIELD_COUNT,    /* uint64_t */
    RT_FIELD_NONZERO,  /* uint64_t; left out if 0 */
    RT_FIELD_FLAG,     /* rt_flag */
    RT_FIELD_MARK,     /* bool; left out if false */
    RT_FIELD_CHOICE,   /* an enum T with T_names; left out until rt_is_chosen */
    RT_FIELD_CHOICES,  /* an rt_choices of an enum T with T_names; written even if empty */
    RT_FIELD_TEXT,     /* char *, owned */
    RT_FIELD_INTERVAL, /* double[2]; left out unless both are finite */
    RT_FIELD_RANGE,    /* rt_index_range */
    RT_FIELD_RANGES,   /* rt_index_ranges */
    RT_FIELD_NUMBERS,  /* rt_numbers */
    RT_FIELD_TEXTS,    /* rt_texts */
    RT_FIELD_GROUP,    /* another record, whose keys stand among this one's */
    RT_FIELD_OBJECT,   /* a pointer to another record, owned */
    RT_FIELD_LIST,     /* `items` and `count` of another record */
    RT_FIELD_TABLE,    /* a list that is in the document even if empty */
    RT_FIELD_KEY,      /* no member: a command puts this key into the document itself */
} rt_field_kind;

/* A yes or a no that can also be left out. */
typedef enum rt_flag { RT_UNSET, RT_NO, RT_YES } rt_flag;

static inline rt_flag rt_flag_of(bool value) {
    return value ? RT_YES : RT_NO;
}

/* A CHOICE is -1 while it is blank, and also if a saved document has a name that is not known. */
#define rt_is_chosen(choice) ((int)(choice) >= 0)

/* A set of an enum's values, with a bit for each. */
typedef unsigned rt_choices;
#define RT_CHOICE(value) (1U << (value))

#define RT_LIST_OF(type)                                                                           \
    struct {                                                                                       \
        type *items; /* NOLINT(bugprone-macro-parentheses) */                                      \
        size_t count, capacity;                                                                    \
    }

typedef struct rt_index_range {
    uint64_t first, last;
} rt_index_range;

typedef RT_LIST_OF(rt_index_range) rt_index_ranges;
typedef RT_LIST_OF(double) rt_numbers;
typedef RT_LIST_OF(char *) rt_texts;
typedef RT_LIST_OF(void) rt_list;

typedef struct rt_schema rt_schema;

typedef struct rt_field {
    rt_field_kind kind;
    const char *key, *meaning;
    size_t offset;
    const rt_schema *(*schema)(void); /* of a nested record */
    const char *const *names;         /* of a choice */
    size_t name_count;
} rt_field;

struct rt_schema {
    const char *title;
    size_t size;
    const rt_field *fields;
    size_t field_count;
};

/* RT_KEY(rank) is the string "rank". It also mentions rt_key_rank, which only a record with that
 * field declares, so a mistyped key does not compile. */
#define RT_KEY(name) (&#name[0 * sizeof rt_key_##name])

// clang-format off
/* NOLINTBEGIN(bugprone-macro-parentheses): the arguments are names and types */
#define RT_RECORD(type, FIELDS, title)                                                             \
    typedef struct type { FIELDS(RT_MEMBER) } type;                                                \
    RT_SCHEMA(type, type, FIELDS, title)                                                           \
    static inline void type##_clear(type *record) { rt_record_clear(type##_schema(), record); }    \
    static inline type type##_blank(void) {                                                        \
        type record;                                                                               \
        rt_record_init(type##_schema(), &record);                                                  \
        return record;                                                                             \
    }

/* A table of KEY fields, which has no struct. */
#define RT_KEYS(name, FIELDS, title) RT_SCHEMA(name, char, FIELDS, title)

/* `RT_SCOPED_RECORD(rt_point, point);` is blank, and cleared on every way out of its scope. */
#define RT_SCOPED_RECORD(type, name) __attribute__((cleanup(type##_clear))) type name = type##_blank()

/* Both set `pointer` to a new blank record: the last of a list, or one for an OBJECT field. */
#define RT_APPEND_RECORD(type, list, pointer)                                                      \
    (((pointer) = (type *)rt_list_append(type##_schema(), &(list))) ? RT_OK : RT_FAILURE)
#define RT_NEW_RECORD(type, pointer)                                                               \
    (((pointer) = (type *)rt_record_new(type##_schema())) ? RT_OK : RT_FAILURE)

#define RT_SCHEMA(name, type, FIELDS, title)                                                       \
    FIELDS(RT_DECLARE_KEY)                                                                         \
    static inline const rt_schema *name##_schema(void) {                                           \
        typedef type record;                                                                       \
        static const rt_field fields[] = {FIELDS(RT_FIELD)};                                       \
        static const rt_schema schema = {title, sizeof(record), fields, RT_LENGTH(fields)};        \
        return &schema;                                                                            \
    }

#define RT_DECLARE_KEY(kind, name, ...) extern const char rt_key_##name;

#define RT_MEMBER(kind, name, ...) RT_MEMBER_##kind(name, __VA_ARGS__)
#define RT_MEMBER_NUMBER(name, meaning) double name;
#define RT_MEMBER_WIDE(name, meaning) long double name;
#define RT_MEMBER_COUNT(name, meaning) uint64_t name;
#define RT_MEMBER_NONZERO(name, meaning) uint64_t name;
#define RT_MEMBER_FLAG(name, meaning) rt_flag name;
#define RT_MEMBER_MARK(name, meaning) bool name;
#define RT_MEMBER_CHOICE(name, type, meaning) type name;
#define RT_MEMBER_CHOICES(name, type, meaning) rt_choices name;
#define RT_MEMBER_TEXT(name, meaning) char *name;
#define RT_MEMBER_INTERVAL(name, meaning) double name[2];
#define RT_MEMBER_RANGE(name, meaning) rt_index_range name;
#define RT_MEMBER_RANGES(name, meaning) rt_index_ranges name;
#define RT_MEMBER_NUMBERS(name, meaning) rt_numbers name;
#define RT_MEMBER_TEXTS(name, meaning) rt_texts name;
#define RT_MEMBER_GROUP(name, type) type name;
#define RT_MEMBER_OBJECT(name, type, meaning) type *name;
#define RT_MEMBER_LIST(name, type, meaning) RT_LIST_OF(type) name;
#define RT_MEMBER_TABLE(name, type, meaning) RT_LIST_OF(type) name;

#define RT_FIELD(field_kind, name, ...)                                                            \
    {.kind = RT_FIELD_##field_kind, .key = #name, RT_DETAILS_##field_kind(name, __VA_ARGS__)},
#define RT_PLAIN(name, text) .meaning = text, .offset = offsetof(record, name)
#define RT_NESTED(name, type, text) RT_PLAIN(name, text), .schema = type##_schema
#define RT_DETAILS_NUMBER RT_PLAIN
#define RT_DETAILS_WIDE RT_PLAIN
#define RT_DETAILS_COUNT RT_PLAIN
#define RT_DETAILS_NONZERO RT_PLAIN
#define RT_DETAILS_FLAG RT_PLAIN
#define RT_DETAILS_MARK RT_PLAIN
#define RT_DETAILS_CHOICE(name, type, text)                                                        \
    RT_PLAIN(name, text), .names = type##_names, .name_count = RT_LENGTH(type##_names)
#define RT_DETAILS_CHOICES RT_DETAILS_CHOICE
#define RT_DETAILS_TEXT RT_PLAIN
#define RT_DETAILS_INTERVAL RT_PLAIN
#define RT_DETAILS_RANGE RT_PLAIN
#define RT_DETAILS_RANGES RT_PLAIN
#define RT_DETAILS_NUMBERS RT_PLAIN
#define RT_DETAILS_TEXTS RT_PLAIN
#define RT_DETAILS_GROUP(name, type) RT_NESTED(name, type, "")
#define RT_DETAILS_OBJECT RT_NESTED
#define RT_DETAILS_LIST RT_NESTED
#define RT_DETAILS_TABLE RT_NESTED
#define RT_DETAILS_KEY(name, text) .meaning = text
/* NOLINTEND(bugprone-macro-parentheses) */
// clang-format on

/* Makes the record blank, without freeing anything. */
void rt_record_init(const rt_schema *schema, void *record);

/* Frees what it owns, and leaves it blank. */
void rt_record_clear(const rt_schema *schema, void *record);

/* Both return a blank record, or NULL if memory runs out. */
void *rt_record_new(const rt_schema *schema);
void *rt_list_append(const rt_schema *item_schema, void *list);

/* Reads a member that is any RT_LIST_OF, whatever the type of its items. */
rt_list rt_list_at(const void *member);

/* These setters copy their texts and return no status, so that filling a record reads plainly. If
 * memory ran out in any of them, this thread's next rt_records_status() fails. */
void rt_set_text(char **field, const char *text);
void rt_add_text(rt_texts *texts, const char *text);
void rt_add_number(rt_numbers *numbers, double number);
/* Ranges must come in ascending order. One that touches the last is joined to it. */
void rt_add_range(rt_index_ranges *ranges, uint64_t first, uint64_t last);
/* Adds a sentence, unless the list has it already. */
RT_PRINTF(2) void rt_add_note(rt_texts *notes, const char *format, ...);
void rt_add_notes(rt_texts *notes, const rt_texts *more);
rt_status rt_records_status(void);

bool rt_has_text(const rt_texts *texts, const char *text);
void rt_texts_clear(rt_texts *texts);

#define RT_SCOPED_TEXTS __attribute__((cleanup(rt_texts_clear))) rt_texts

static inline void rt_set_interval(double field[2], const double interval[2]) {
    field[0] = interval[0];
    field[1] = interval[1];
}

enum { RT_MOST_RANGES_SHOWN = 8 };

/* "0-3, 7" */
rt_phrase rt_ranges_phrase(const rt_index_ranges *ranges);

/* A record as bytes, for another rank of the same build. Release them with free(). */
rt_status rt_record_pack(const rt_schema *schema, const void *record, rt_buffer *packed);
/* Both fill a blank record. */
rt_status rt_record_unpack(const rt_schema *schema, const char *packed, void *record);
rt_status rt_record_copy(const rt_schema *schema, const void *source, void *record);

#endif
