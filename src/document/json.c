#include "document/json.h"

#include <math.h>
#include <string.h>

static void *allocate_or_exit(size_t size) {
    void *memory = malloc(size);
    if (!memory) {
        fputs("roundtree: out of memory while building the result\n", stderr);
        exit(RT_FAILURE);
    }
    return memory;
}

void rt_json_exit_when_out_of_memory(void) {
    json_set_alloc_funcs(allocate_or_exit, free);
}

json_t *rt_json_text(const char *text) {
    json_t *valid = json_string(text);
    if (valid)
        return valid;
    size_t size = strlen(text) + 1;
    json_malloc_t allocate; /* Jansson's, which knows what to do when memory runs out */
    json_get_alloc_funcs(&allocate, NULL);
    char *ascii = memcpy(allocate(size), text, size);
    for (char *at = ascii; *at; at++)
        if ((unsigned char)*at >= 0x80)
            *at = '?';
    valid = json_string(ascii);
    free(ascii);
    return valid;
}

json_t *rt_json_number(double value) {
    if (!isfinite(value))
        return json_null();
    bool whole = value == trunc(value) && fabs(value) <= 0x1p53 && !(value == 0 && signbit(value));
    return whole ? json_integer((json_int_t)value) : json_real(value);
}

void rt_put_number(json_t *object, const char *key, double value) {
    if (!isnan(value))
        json_object_set_new(object, key, rt_json_number(value));
}

void rt_put_count(json_t *object, const char *key, uint64_t value) {
    json_object_set_new(object, key,
                        value <= INT64_MAX ? json_integer((json_int_t)value)
                                           : json_real((double)value));
}

void rt_put_text(json_t *object, const char *key, const char *text) {
    json_object_set_new(object, key, rt_json_text(text));
}

void rt_put_flag(json_t *object, const char *key, bool value) {
    json_object_set_new(object, key, json_boolean(value));
}

void rt_put_interval(json_t *object, const char *key, const double interval[2]) {
    if (isfinite(interval[0]) && isfinite(interval[1]))
        json_object_set_new(object, key, json_pack("[ff]", interval[0], interval[1]));
}

json_t *rt_append(json_t *object, const char *key, json_t *item) {
    if (!json_is_array(json_object_get(object, key)))
        json_object_set_new(object, key, json_array());
    json_array_append_new(json_object_get(object, key), item);
    return item;
}

void rt_append_range(json_t *object, const char *key, uint64_t first, uint64_t last) {
    json_t *ranges = json_object_get(object, key);
    json_t *end = json_array_get(json_array_get(ranges, json_array_size(ranges) - 1), 1);
    if (end && (uint64_t)json_integer_value(end) + 1 >= first)
        json_integer_set(end, (json_int_t)last);
    else
        rt_append(object, key, json_pack("[II]", (json_int_t)first, (json_int_t)last));
}

json_t *rt_get(const json_t *object, const char *key) {
    return json_object_get(object, key);
}

static double number_or_nan(const json_t *value) {
    return json_is_number(value) ? json_number_value(value) : NAN;
}

double rt_get_number(const json_t *object, const char *key) {
    return number_or_nan(rt_get(object, key));
}

double rt_get_item(const json_t *object, const char *key, size_t index) {
    return number_or_nan(json_array_get(rt_get(object, key), index));
}

const char *rt_get_text(const json_t *object, const char *key) {
    const char *text = json_string_value(rt_get(object, key));
    return text ? text : "";
}

bool rt_text_is(const json_t *object, const char *key, const char *text) {
    return strcmp(rt_get_text(object, key), text) == 0;
}

rt_status rt_dump_json(FILE *out, const json_t *value, size_t indent) {
    /* A failure of the stream is left to whoever closes it, and knows its name. */
    if (json_dumpf(value, out, JSON_INDENT(indent)) != 0 && !ferror(out))
        return RT_FAIL(RT_FAILURE, "the result could not be put into JSON");
    fputc('\n', out);
    return RT_OK;
}

bool rt_looks_like_json(const char *text) {
    return text[strspn(text, " \t\r\n")] == '{';
}

rt_status rt_document_parse(const char *text, json_t **document) {
    json_error_t error;
    RT_OWNED_BY(json_t) *parsed = json_loads(text, 0, &error);
    RT_REQUIRE(parsed, "line %d, column %d: not valid JSON: %s", error.line, error.column,
               error.text);
    double version = rt_get_number(parsed, RT_KEY(format_version));
    RT_REQUIRE(!(version > RT_FORMAT_VERSION),
               "has format version %g, newer than the %d that this roundtree reads; upgrade it",
               version, RT_FORMAT_VERSION);
    RT_REQUIRE(version == RT_FORMAT_VERSION && *rt_get_text(parsed, RT_KEY(command)) &&
                   json_is_array(rt_get(parsed, RT_KEY(results))),
               "is not a roundtree result: it needs format_version, command and results");
    RT_EACH (result, rt_get(parsed, RT_KEY(results)))
        RT_REQUIRE(*rt_get_text(result, RT_KEY(name)), "result %zu has no name", result_index + 1);
    *document = RT_TAKE(parsed);
    return RT_OK;
}
