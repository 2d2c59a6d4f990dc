#include "sensitivity/printed.h"

#include "base/hash.h"

#include <ctype.h>
#include <string.h>

typedef struct rt_printed_line {
    uint64_t text;      /* a hash of the whole line */
    uint64_t kind;      /* a hash of the line without its numbers and its spacing */
    size_t first_value; /* in the baseline: the index of the value of its first number */
    char *start;        /* valid while its output is being read; NULL once it has been paired */
} rt_printed_line;

typedef struct kind {
    uint64_t key;
    size_t value; /* the index of the value that counts the lines of this kind */
} kind;

/* The most characters of the job's own words that go into a value's name. */
enum { LONGEST_LABEL = 40 };

void rt_watcher_clear(rt_watcher *w) {
    for (size_t i = 0; i < w->patterns.count; i++)
        regfree(&w->patterns.items[i]);
    for (size_t i = 0; i < w->values.count; i++)
        free(w->values.items[i].name);
    free(w->patterns.items);
    free(w->values.items);
    free(w->lines.items);
    rt_keyed_clear(&w->kinds);
}

static rt_status add_value(rt_watcher *w, const char *name, size_t line, bool is_near_clock) {
    RT_REQUIRE(w->values.count < RT_MOST_PRINTED_NUMBERS,
               "the job prints over %d numbers; pick some with --watch", RT_MOST_PRINTED_NUMBERS);
    RT_TRY(RT_RESERVE(w->values.items, w->values.capacity, w->values.count + 1));
    w->values.items[w->values.count] = (rt_value){NULL, line, is_near_clock};
    rt_set_text(&w->values.items[w->values.count++].name, name);
    return rt_records_status();
}

rt_status rt_watch_pattern(rt_watcher *w, const char *pattern) {
    RT_TRY(RT_RESERVE(w->patterns.items, w->patterns.capacity, w->patterns.count + 1));
    regex_t *compiled = &w->patterns.items[w->patterns.count];
    int code = regcomp(compiled, pattern, REG_EXTENDED);
    char problem[128] = "";
    if (code != 0)
        regerror(code, compiled, problem, sizeof problem);
    RT_REQUIRE(code == 0, "--watch '%.200s': %s", pattern, problem);
    w->patterns.count++;
    RT_REQUIRE(compiled->re_nsub > 0,
               "--watch '%.200s' needs brackets round the number, as in 'energy = *([^ ]+)'",
               pattern);
    return add_value(w, pattern, 0, false);
}

static uint64_t digest_of_words(uint64_t digest, const char *at, const char *end) {
    for (; at < end; at++)
        digest = isspace((unsigned char)*at) ? digest : rt_hash(digest, (unsigned char)*at);
    return digest;
}

static rt_printed_line describe_line(char *start) {
    rt_printed_line line = {rt_hash_text(0, start), 0, 0, start};
    rt_reading unused;
    const char *at = start;
    for (const char *before = at, *number; (number = rt_next_number(start, &at, &unused));
         before = at)
        line.kind = rt_hash(digest_of_words(line.kind, before, number), 0);
    line.kind = digest_of_words(line.kind, at, at + strlen(at));
    return line;
}

/* The word of `headings` that stands above this column. It is empty unless there is exactly one
 * word for each column. */
static rt_phrase heading_of(const char *headings, size_t column, size_t columns) {
    rt_phrase heading = {""};
    size_t count = 0;
    for (const char *at = headings; *(at += strspn(at, " \t,;|#")); count++) {
        int length = (int)strcspn(at, " \t,;|");
        if (count == column)
            heading = rt_phrase_of("%.*s", RT_MIN(length, LONGEST_LABEL), at);
        at += length;
    }
    return count == columns ? heading : (rt_phrase){""};
}

/* The label in the text before a number: "total energy" in ", total energy = ". */
static rt_phrase words_before(const char *start, const char *end) {
    if (end - start > LONGEST_LABEL)
        start = end - LONGEST_LABEL;
    while (start < end && !isalpha((unsigned char)*start))
        start++;
    while (end > start && strchr(" \t=:|,(", end[-1]))
        end--;
    return rt_phrase_of("%.*s", (int)(end - start), start);
}

static bool speaks_of_time(const char *line) {
    static const char *const words[] = {"wall", "cpu", "elapsed", "took", "seconds"};
    for (size_t i = 0; i < RT_LENGTH(words); i++)
        if (strcasestr(line, words[i]))
            return true;
    return false;
}

/* Adds a value for each number on the line. It is named by the words before it, or else by its
 * column's heading, or else by its place. *headings is the latest line with only words. */
static rt_status learn_line(rt_watcher *w, const char *line, size_t number, const char **headings) {
    bool is_near_clock = speaks_of_time(line);
    rt_reading unused;
    size_t columns = 0;
    for (const char *at = line; rt_next_number(line, &at, &unused);)
        columns++;
    if (columns == 0 && strpbrk(line, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"))
        *headings = line;
    const char *at = line;
    for (size_t column = 0; column < columns; column++) {
        const char *before = at;
        rt_phrase label = words_before(before, rt_next_number(line, &at, &unused));
        if (!label.text[0])
            label = heading_of(*headings, column, columns);
        if (!label.text[0])
            label = rt_phrase_of("number %zu", column + 1);
        RT_TRY(add_value(w, rt_phrase_of("%s (line %zu)", label.text, number).text, number,
                         is_near_clock));
    }
    return RT_OK;
}

/* The first value counts the lines of kinds that the baseline lacks. A kind that has just been
 * added points to it too, until it gets a value of its own. */
enum { NEW_KINDS = 0 };

rt_status rt_watcher_learn(rt_watcher *w, char *text) {
    if (w->patterns.count > 0)
        return RT_OK;
    const char *headings = "";
    w->kinds = RT_KEYED(kind);
    RT_TRY(add_value(w, "the count of lines that a plain run does not print", 0, false));
    for (char *start; (start = strsep(&text, "\n"));) {
        rt_printed_line line = describe_line(start);
        kind *k;
        RT_TRY(RT_INTERN(k, &w->kinds, line.kind));
        if (k->value == NEW_KINDS) {
            k->value = w->values.count;
            RT_TRY(add_value(
                w,
                rt_phrase_of("the count of lines like '%.40s'", start + strspn(start, " \t")).text,
                0, false));
        }
        line.first_value = w->values.count;
        RT_TRY(RT_RESERVE(w->lines.items, w->lines.capacity, w->lines.count + 1));
        w->lines.items[w->lines.count++] = line;
        RT_TRY(learn_line(w, start, w->lines.count, &headings));
    }
    return RT_OK;
}

/* The unpaired lines with one hash, in their order. They are linked by the array `next` below. */
typedef struct queue {
    uint64_t key;
    size_t first; /* the index of the first line, plus 1; 0 when the queue is empty */
} queue;

/* Gives each line of the baseline that has no partner yet the first unpaired one of `lines` with
 * the same text or, unless `by_text`, the same kind. `partners` is indexed by baseline line. */
static rt_status pair_lines(const rt_watcher *w, rt_printed_line *lines, size_t count, bool by_text,
                            char **partners) {
    RT_SCOPED_KEYED queues = RT_KEYED(queue);
    RT_OWNED size_t *next = NULL;
    RT_TRY(RT_NEW(next, count));
    for (size_t i = count; i-- > 0;) {
        queue *q;
        RT_TRY(RT_INTERN(q, &queues, by_text ? lines[i].text : lines[i].kind));
        next[i] = q->first;
        if (lines[i].start)
            q->first = i + 1;
    }
    for (size_t i = 0; i < w->lines.count; i++) {
        queue *q =
            rt_keyed_find(&queues, by_text ? w->lines.items[i].text : w->lines.items[i].kind);
        if (partners[i] || !q || q->first == 0)
            continue;
        partners[i] = RT_TAKE(lines[q->first - 1].start);
        q->first = next[q->first - 1];
    }
    return RT_OK;
}

/* Several ranks print their lines in any order. So equal lines are paired first, wherever they
 * stand, and only the rest are paired in order by their kinds. */
static rt_status read_every_number(const rt_watcher *w, char *text, rt_reading *readings) {
    RT_OWNED rt_printed_line *lines = NULL;
    RT_OWNED char **partners = NULL;
    size_t count = 0;
    for (size_t i = 0; i < w->values.count; i++)
        if (!rt_is_on_a_line(&w->values.items[i])) /* the counts of lines start at 0 */
            readings[i] = (rt_reading){.value = 0, .digits = 1, .found = true, .is_whole = true};
    size_t capacity = 0;
    for (char *start; (start = strsep(&text, "\n")); count++) {
        RT_TRY(RT_RESERVE(lines, capacity, count + 1));
        lines[count] = describe_line(start);
        const kind *k = rt_keyed_find(&w->kinds, lines[count].kind);
        rt_reading *counter = &readings[k ? k->value : NEW_KINDS];
        counter->digits = 1 + (int)log10(++counter->value);
    }
    RT_TRY(RT_NEW(partners, w->lines.count));
    RT_TRY(pair_lines(w, lines, count, true, partners));
    RT_TRY(pair_lines(w, lines, count, false, partners));
    for (size_t i = 0; i < w->lines.count; i++) {
        size_t value = w->lines.items[i].first_value;
        rt_reading reading;
        for (const char *at = partners[i];
             at && value < w->values.count && rt_next_number(partners[i], &at, &reading);)
            readings[value++] = reading;
    }
    return RT_OK;
}

/* Each match whose first group holds a number overwrites the reading, so the last one counts. */
static void read_matches(const regex_t *pattern, const char *line, rt_reading *reading) {
    regmatch_t groups[2];
    for (const char *at = line; regexec(pattern, at, 2, groups, at > line ? REG_NOTBOL : 0) == 0;
         at += RT_MAX(groups[0].rm_eo, 1)) {
        rt_phrase group = rt_phrase_of("%.*s", groups[1].rm_eo - groups[1].rm_so,
                                       at + RT_MAX(groups[1].rm_so, 0));
        const char *cursor = group.text;
        rt_reading found;
        if (rt_next_number(group.text, &cursor, &found))
            *reading = found;
        if (!*at)
            break;
    }
}

rt_status rt_watcher_read(const rt_watcher *w, char *text, rt_reading *readings) {
    if (w->patterns.count == 0)
        return read_every_number(w, text, readings);
    for (const char *line; (line = strsep(&text, "\n"));)
        for (size_t i = 0; i < w->patterns.count; i++)
            read_matches(&w->patterns.items[i], line, &readings[i]);
    return RT_OK;
}
