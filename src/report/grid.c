/* Applies layouts to documents. */
#include "report/layout.h"

#include <math.h>

static rt_phrase number_text(double value, rt_style style) {
    switch (style) {
    case RT_STYLE_COUNT:
        if (fabs(value) >= 1e15)
            return rt_phrase_of("%.4e", value);
        return rt_phrase_of("%.*f", value == trunc(value) ? 0 : 1, value);
    case RT_STYLE_ERROR: return value == 0 ? rt_phrase_of("0") : rt_phrase_of("%.2e", value);
    case RT_STYLE_RATIO:
    case RT_STYLE_FACTOR:
        if (fabs(value) >= 1e3)
            return rt_phrase_of("%.3g", value);
        return rt_phrase_of("%.*f", style == RT_STYLE_RATIO ? 3 : 2, value);
    case RT_STYLE_PERCENT: return rt_phrase_of("%.1f%%", 100 * value);
    case RT_STYLE_READING:
    case RT_STYLE_EXACT: return rt_phrase_of_double(value);
    case RT_STYLE_DURATION: return rt_phrase_of_duration(value);
    case RT_STYLE_FIGURE:
    case RT_STYLE_TEXT:
    case RT_STYLE_SITE:
    case RT_STYLE_RANGES: break;
    }
    bool reads_better_whole = fabs(value) >= 999.5 && fabs(value) < 1e6; /* 1234, not 1.23e+03 */
    return reads_better_whole ? rt_phrase_of("%.0f", value) : rt_phrase_of("%.3g", value);
}

static rt_phrase words_of(const json_t *list) {
    rt_phrase words = {""};
    RT_EACH (word, list)
        rt_phrase_list(&words, json_is_string(word) ? json_string_value(word) : "");
    return words;
}

rt_phrase rt_cell_text(const json_t *row, const rt_column *column) {
    const json_t *value = rt_get(row, column->key);
    if (column->style == RT_STYLE_SITE && json_is_string(value) && rt_get(row, RT_KEY(site)))
        return rt_phrase_of("%-2.0f %s", rt_get_number(row, RT_KEY(site)),
                            json_string_value(value));
    if (column->style == RT_STYLE_READING && !json_is_number(value)) {
        enum { LONGEST_TEXT = 18 };
        const char *text = rt_get_text(row, RT_KEY(text));
        return strlen(text) <= LONGEST_TEXT ? rt_phrase_of("%s", text)
                                            : rt_phrase_of("%.*s...", LONGEST_TEXT - 3, text);
    }
    if (json_is_string(value))
        return rt_phrase_of("%s", json_string_value(value));
    if (json_is_boolean(value))
        return rt_phrase_of("%s", json_is_true(value) ? "yes" : "no");
    if (json_is_integer(value) && column->style == RT_STYLE_COUNT)
        return rt_phrase_of("%lld", json_integer_value(value));
    if (json_is_number(value))
        return number_text(json_number_value(value), column->style);
    if (column->style == RT_STYLE_RANGES)
        return rt_ranges_text(value);
    if (json_is_string(json_array_get(value, 0)))
        return words_of(value);
    if (strcmp(column->key, RT_KEY(byte_range)) == 0 &&
        json_equal(json_array_get(value, 0), json_array_get(value, 1)))
        return number_text(rt_get_item(row, column->key, 0), column->style);
    if (json_array_size(value) == 2)
        return rt_phrase_of("%s to %s",
                            number_text(rt_get_item(row, column->key, 0), column->style).text,
                            number_text(rt_get_item(row, column->key, 1), column->style).text);
    return (rt_phrase){""};
}

rt_tone rt_tone_of(const json_t *row) {
    if (rt_text_is(row, RT_KEY(verdict), rt_verdict_names[RT_VERIFIED]) ||
        rt_text_is(row, RT_KEY(verdict), rt_response_names[RT_UNAFFECTED]))
        return RT_GOOD;
    bool is_neutral = !rt_get(row, RT_KEY(verdict)) ||
                      rt_text_is(row, RT_KEY(verdict), rt_verdict_names[RT_UNCONFIRMED]) ||
                      rt_text_is(row, RT_KEY(verdict), rt_response_names[RT_VARIES_ANYWAY]) ||
                      rt_text_is(row, RT_KEY(verdict), rt_response_names[RT_CANNOT_TELL]) ||
                      rt_get(row, RT_KEY(within_tolerance));
    return is_neutral ? RT_NEUTRAL : RT_BAD;
}

static bool is_trivial_site(const json_t *row) {
    if (!rt_get(row, RT_KEY(site)) || rt_get_number(row, RT_KEY(leaves)) != 1)
        return false;
    RT_SCOPED_RECORD(rt_audited_site, site);
    return rt_get_record(row, rt_audited_site_schema(), &site) == RT_OK &&
           rt_is_trivial_site(&site);
}

static void visit_rows(const rt_layout *layout, const json_t *rows, rt_phrase title,
                       rt_grid_visitor *visit, void *context) {
    RT_OWNED_BY(json_t) *shown = json_array();
    bool filled[RT_MAX_COLUMNS] = {true};
    RT_EACH (row, rows) {
        if (is_trivial_site(row))
            continue;
        bool any = false;
        for (size_t c = 1; c < layout->column_count; c++)
            if (rt_cell_text(row, &layout->columns[c]).text[0])
                any = filled[c] = true;
        if (any)
            json_array_append(shown, row);
    }
    rt_grid grid = {.title = title, .rows = shown};
    for (size_t c = 0; c < layout->column_count; c++)
        if (filled[c])
            grid.columns[grid.column_count++] = &layout->columns[c];
    if (json_array_size(shown) > 0)
        visit(&grid, context);
}

void rt_visit_grids(const json_t *document, const rt_layout *layout, rt_grid_visitor *visit,
                    void *context) {
    const json_t *results = rt_get(document, RT_KEY(results));
    visit_rows(layout, layout->rows ? rt_get(document, layout->rows) : results,
               rt_phrase_of("%s", layout->title), visit, context);
    RT_EACH (result, layout->rows ? results : NULL)
        visit_rows(layout, rt_get(result, layout->rows),
                   rt_phrase_of("%s: %s", rt_get_text(result, RT_KEY(name)), layout->title), visit,
                   context);
}

/* Call sites have long names, so they go by their numbers. */
static rt_phrase subject_of(const json_t *result) {
    return rt_get(result, RT_KEY(site))
               ? rt_phrase_of("site %.0f", rt_get_number(result, RT_KEY(site)))
               : rt_phrase_of("%s", rt_get_text(result, RT_KEY(name)));
}

static rt_phrase subjects_text(const json_t *names) {
    enum { MOST_NAMED = 4 };
    rt_phrase text = {""};
    RT_EACH (name, names)
        if (name_index < MOST_NAMED)
            rt_phrase_list(&text, rt_phrase_of("%.60s", json_string_value(name)).text);
    if (json_array_size(names) > MOST_NAMED)
        rt_phrase_append(&text, " and %zu more", json_array_size(names) - MOST_NAMED);
    return text;
}

json_t *rt_collected_notes(const json_t *document) {
    const json_t *results = rt_get(document, RT_KEY(results));
    RT_OWNED_BY(json_t) *subjects = json_object();
    RT_EACH (result, results) {
        RT_EACH (note, rt_get(result, RT_KEY(notes)))
            if (json_is_string(note))
                rt_append(subjects, json_string_value(note), rt_json_text(subject_of(result).text));
    }
    json_t *notes = json_array();
    const char *text;
    json_t *names;
    json_object_foreach (subjects, text, names) {
        bool about_all = json_array_size(names) == json_array_size(results);
        json_array_append_new(
            notes,
            rt_json_text(about_all ? text
                                   : rt_phrase_of("%s: %s", subjects_text(names).text, text).text));
    }
    RT_EACH (note, rt_get(document, RT_KEY(notes)))
        if (json_is_string(note))
            json_array_append(notes, note);
    return notes;
}
