#include "table/column_names.h"

#include <ctype.h>
#include <string.h>

static const char *past_comment_marks(const char *line) {
    const char *mark = line + strspn(line, " \t");
    return *mark && (strchr("#%!", *mark) || rt_after_prefix(mark, "//"))
               ? mark + strspn(mark, "#%!/ \t")
               : line;
}

char rt_header_separator(const char *line) {
    line = past_comment_marks(line);
    char separator = rt_separator_of(line);
    if (separator == ' ' && strchr(line, ','))
        return ',';
    return separator;
}

/* Cuts the list to `width` names, or pads it with empty ones. */
static rt_status resize(rt_cells *names, size_t width) {
    RT_TRY(RT_RESERVE(names->cells, names->capacity, width));
    while (names->count < width)
        names->cells[names->count++] = (rt_cell){"", 0};
    names->count = width;
    return RT_OK;
}

/* How many words at a header's start name no column: two in LAMMPS's "ITEM: ATOMS id x", and one in
 * PLUMED's "FIELDS time x" or in "columns: t x". */
static size_t count_labels(rt_cell first) {
    if (rt_cell_is(first, "ITEM:"))
        return 2;
    bool ends_in_colon = first.length && first.text[first.length - 1] == ':';
    return rt_cell_is(first, "FIELDS") || ends_in_colon ? 1 : 0;
}

static void drop_labels(rt_cells *names, size_t width) {
    size_t labels = count_labels(names->cells[0]);
    if (names->count != width + labels)
        return;
    memmove(names->cells, names->cells + labels, width * sizeof *names->cells);
    names->count = width;
}

/* Joins the words of names such as those in "Time (s)   Total energy". With `only_units`, a word in
 * brackets joins the one before it. Without, any two words with a single blank between them
 * join. */
static void join_words(rt_cells *names, bool only_units) {
    size_t count = 1;
    for (size_t i = 1; i < names->count; i++) {
        rt_cell *last = &names->cells[count - 1];
        rt_cell next = names->cells[i];
        const char *end = last->text + last->length;
        if (only_units ? *next.text == '(' || *next.text == '['
                       : next.text == end + 1 && *end == ' ')
            last->length = (size_t)(next.text + next.length - last->text);
        else
            names->cells[count++] = next;
    }
    names->count = count;
}

static bool has_word(const rt_cells *names) {
    for (size_t i = 0; i < names->count; i++)
        if (rt_kind_of(names->cells[i]) == RT_CELL_WORD ||
            rt_kind_of(names->cells[i]) == RT_CELL_MALFORMED)
            return true;
    return false;
}

/* R's write.table quotes the names, and gives none to the first column, which holds the rows'. */
static bool lacks_row_names(const char *line, const rt_cells *names, size_t width) {
    size_t length = strlen(line);
    return names->count + 1 == width && length > 2 && *line == '"' && line[length - 1] == '"' &&
           line[length - 2] != '"';
}

static rt_status name_all_but_first(rt_cells *names) {
    RT_TRY(resize(names, names->count + 1));
    memmove(names->cells + 1, names->cells, (names->count - 1) * sizeof *names->cells);
    names->cells[0] = (rt_cell){"", 0};
    return RT_OK;
}

/* Tabs are often doubled to line a short name up with its numbers. */
static void drop_padding(rt_cells *names) {
    size_t count = 1;
    for (size_t i = 1; i < names->count; i++)
        if (names->cells[i].length > 0)
            names->cells[count++] = names->cells[i];
    names->count = count;
}

/* A line's last empty cells are left out, so only its separators tell whether it is too short. */
static rt_status fit_separated(const char *line, char separator, size_t width, rt_cells *names) {
    size_t cells = 1 + rt_count_char(line, separator);
    size_t with_padding = names->count;
    if (separator == '\t' && names->count > width)
        drop_padding(names);
    bool fits = names->count == with_padding ? cells >= width : names->count == width;
    return resize(names, fits ? RT_MAX(width, names->count) : 0);
}

rt_status rt_read_names(const char *line, char separator, size_t width, rt_cells *names) {
    line = past_comment_marks(line);
    if (width == 1 || !strchr(line, separator))
        separator = rt_header_separator(line);
    RT_TRY(rt_split_line(line, separator, names));
    if (!has_word(names))
        return resize(names, 0);
    if (lacks_row_names(line, names, width))
        return name_all_but_first(names);
    if (separator != ' ')
        return fit_separated(line, separator, width, names);
    drop_labels(names, width);
    if (names->count > width)
        join_words(names, true);
    if (names->count > width)
        join_words(names, false);
    return resize(names, names->count == width ? width : 0);
}

/* The column that a line of Grace names: 0 for `@ xaxis label "t"`, and N + 1 for `@ sN legend
 * "e"`. SIZE_MAX for any other line. */
static size_t column_of_legend(const char *line) {
    uint64_t set;
    line += strspn(line, "@ \t");
    if (rt_after_prefix(line, "xaxis") && strstr(line, " label \""))
        return 0;
    return rt_scan_char(&line, 's') && rt_scan_count(&line, &set) && strstr(line, " legend ")
               ? set + 1
               : SIZE_MAX;
}

/* After a line such as "@TYPE xydy", each of Grace's sets takes several columns, so only the first
 * set's column is known. */
static bool has_error_bars(const char *line) {
    const char *type = *line == '@' ? strcasestr(line, "type xy") : NULL;
    return type && isalpha((unsigned char)type[strlen("type xy")]);
}

rt_status rt_read_legends(rt_line first, size_t end, size_t width, rt_cells *names) {
    size_t named = width;
    names->count = 0;
    for (rt_line line = first; line.text && line.number < end; line = rt_line_after(line)) {
        const char *quote = strchr(line.text, '"');
        size_t column = *line.text == '@' && quote ? column_of_legend(line.text) : SIZE_MAX;
        if (has_error_bars(line.text))
            named = RT_MIN(width, 2);
        if (column >= named)
            continue;
        RT_TRY(resize(names, width));
        names->cells[column] = (rt_cell){quote + 1, strcspn(quote + 1, "\"")};
    }
    return RT_OK;
}

/* How well a column's name matches the one that was asked for, from worst to best. */
typedef enum likeness { DIFFERENT, SAME_BUT_FOR_UNIT, SAME_BUT_FOR_CASE, SAME } likeness;

static likeness likeness_of(rt_cell cell, const char *name) {
    if (rt_cell_is(cell, name))
        return strncmp(cell.text, name, cell.length) == 0 ? SAME : SAME_BUT_FOR_CASE;
    rt_cell start = {cell.text, RT_MIN(cell.length, strlen(name))};
    size_t unit = start.length + (start.length < cell.length && cell.text[start.length] == ' ');
    bool unit_follows = unit < cell.length && strchr("([", cell.text[unit]);
    return rt_cell_is(start, name) && unit_follows ? SAME_BUT_FOR_UNIT : DIFFERENT;
}

rt_status rt_find_name(const rt_cells *names, const char *name, size_t *index) {
    likeness best = DIFFERENT;
    size_t rival = SIZE_MAX; /* another column that matches as well as the best */
    *index = SIZE_MAX;
    for (size_t i = 0; i < names->count; i++) {
        likeness like = likeness_of(names->cells[i], name);
        if (like > best) {
            best = like;
            *index = i;
            rival = SIZE_MAX;
        } else if (like == best && best != DIFFERENT) {
            rival = i;
        }
    }
    RT_REQUIRE(rival == SIZE_MAX,
               "columns %zu and %zu are both named '%.80s'; give --column a number", *index + 1,
               rival + 1, name);
    return RT_OK;
}

rt_phrase rt_list_columns(const rt_cells *names, size_t width) {
    if (names->count == 0)
        return width == 1 ? rt_phrase_of("1") : rt_phrase_of("1 to %zu", width);
    rt_phrase list = {""};
    for (size_t i = 0; i < names->count; i++) {
        rt_cell name = names->cells[i];
        rt_phrase_list(&list, rt_phrase_of("%zu", i + 1).text);
        if (name.length > 0)
            rt_phrase_append(&list, " (%.*s)", rt_quoted_length(name), name.text);
    }
    return list;
}
