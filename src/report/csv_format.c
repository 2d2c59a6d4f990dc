/* One row for each result, with a column for each plain value that any of them has. */
#include "report/formats.h"
#include "report/layout.h"

#include <string.h>

static void write_text(FILE *out, const char *text) {
    /* A spreadsheet would run such a text as a formula, unless an apostrophe comes first. */
    bool formula = *text && strchr("=+-@\t\r", *text);
    bool quoted = formula || strpbrk(text, "\",;\r\n");
    if (quoted)
        fputc('"', out);
    if (formula)
        fputc('\'', out);
    for (; *text; text++) {
        if (*text == '"')
            fputc('"', out);
        fputc(*text, out);
    }
    if (quoted)
        fputc('"', out);
}

static void write_value(FILE *out, const json_t *value) {
    if (json_is_string(value))
        write_text(out, json_string_value(value));
    else if (json_is_integer(value))
        fprintf(out, "%lld", json_integer_value(value));
    else if (json_is_real(value))
        fputs(rt_phrase_of_double(json_real_value(value)).text, out);
    else if (json_is_boolean(value))
        fputs(json_is_true(value) ? "true" : "false", out);
}

/* These keys hold lists, which may happen to have two numbers. Any other two numbers are an
 * interval. */
static bool is_list(const char *key) {
    return strcmp(key, RT_KEY(counts_tried)) == 0 || strcmp(key, RT_KEY(other_tree_counts)) == 0 ||
           strcmp(key, RT_KEY(recorded_elements)) == 0;
}

/* Makes a row of a result. An interval becomes KEY_low and KEY_high, the notes and the movers
 * become one text each, the first tree stands for all, and the other lists are left out. */
static json_t *flattened(json_t *result) {
    json_t *row = json_object();
    const char *key;
    json_t *value;
    json_object_foreach (result, key, value) {
        if (json_array_size(value) == 2 && !is_list(key) &&
            json_is_number(json_array_get(value, 0))) {
            json_object_set(row, rt_phrase_of("%s_low", key).text, json_array_get(value, 0));
            json_object_set(row, rt_phrase_of("%s_high", key).text, json_array_get(value, 1));
        } else if (strcmp(key, RT_KEY(moved_by)) == 0) {
            rt_put_text(row, key, rt_cell_text(result, &(rt_column){"", key, RT_STYLE_TEXT}).text);
        } else if (!json_is_array(value) && !json_is_object(value)) {
            json_object_set(row, key, value);
        }
    }
    if (*rt_first_newick(result))
        rt_put_text(row, RT_KEY(newick), rt_first_newick(result));
    RT_EACH (note, rt_get(result, RT_KEY(notes))) {
        const char *before = rt_get_text(row, RT_KEY(notes));
        if (json_is_string(note))
            json_object_set_new(
                row, RT_KEY(notes),
                json_sprintf("%s%s%s", before, *before ? " " : "", json_string_value(note)));
    }
    return row;
}

rt_status rt_write_csv(FILE *out, const void *content) {
    const rt_view *view = content;
    RT_OWNED_BY(json_t) *rows = json_array();
    RT_OWNED_BY(json_t) *headings = json_pack("{ss}", RT_KEY(name), RT_KEY(name));
    const char *key;
    json_t *value;
    /* The headings are the first row, and map each key to itself. */
    json_array_append(rows, headings);
    RT_EACH (result, rt_get(view->document, RT_KEY(results))) {
        /* `tune` has a row for each message size of each result. */
        RT_OWNED_BY(json_t) *parts = json_array_size(rt_get(result, RT_KEY(sizes)))
                                         ? json_incref(rt_get(result, RT_KEY(sizes)))
                                         : json_pack("[O]", result);
        RT_EACH (part, parts) {
            json_t *row = flattened(part);
            json_array_append_new(rows, row);
            json_object_foreach (row, key, value)
                rt_put_text(headings, key, key);
        }
    }
    RT_EACH (row, rows) {
        const char *separator = "";
        json_object_foreach (headings, key, value) {
            fputs(separator, out);
            write_value(out, rt_get(row, key));
            separator = ",";
        }
        fputc('\n', out);
    }
    return RT_OK;
}
