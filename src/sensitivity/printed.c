#include "sensitivity/printed.h"

#include "base/hash.h"
#include "sensitivity/patterns.h"

#include <ctype.h>
#include <string.h>

/* The ways to pair lines, from the strictest. */
enum { BY_TEXT, BY_KIND, BY_LAST_WORD, PAIRINGS };

typedef struct rt_printed_line {
    /* Hashes of the whole line, of the line without its numbers and its spacing, and of the word
     * before its last number. The last is 0 if there is no such word. */
    uint64_t keys[PAIRINGS];
    size_t first_value; /* in the baseline: the index of the value of its first number */
    char *start;        /* valid while its output is being read; NULL once it has been paired */
} rt_printed_line;

typedef struct kind {
    uint64_t key;
    size_t value; /* the index of the value that counts the lines of this kind */
} kind;

enum { MOST_COLUMNS_WITH_WORDS = 64 };

void rt_watcher_clear(rt_watcher *w) {
    for (size_t i = 0; i < w->patterns.count; i++)
        regfree(&w->patterns.items[i]);
    for (size_t i = 0; i < w->values.count; i++) {
        free(w->values.items[i].name);
        free(w->values.items[i].text);
    }
    free(w->patterns.items);
    free(w->values.items);
    free(w->lines.items);
    rt_keyed_clear(&w->kinds);
    *w = (rt_watcher){0};
}

static rt_value *latest_value(const rt_watcher *w) {
    return &w->values.items[w->values.count - 1];
}

rt_status rt_add_value(rt_watcher *w, rt_value_kind value_kind, const char *name) {
    RT_REQUIRE(w->values.count < RT_MOST_PRINTED_NUMBERS,
               "the job prints over %d numbers; pick some with --watch", RT_MOST_PRINTED_NUMBERS);
    RT_TRY(RT_RESERVE(w->values.items, w->values.capacity, w->values.count + 1));
    w->values.items[w->values.count++] = (rt_value){.kind = value_kind};
    rt_set_text(&latest_value(w)->name, name);
    return rt_records_status();
}

rt_status rt_watch_pattern(rt_watcher *w, const char *pattern) {
    RT_TRY(RT_RESERVE(w->patterns.items, w->patterns.capacity, w->patterns.count + 1));
    RT_TRY(rt_compile_pattern(pattern, &w->patterns.items[w->patterns.count]));
    w->patterns.count++;
    return rt_add_value(w, RT_MATCH_OF_A_PATTERN, pattern);
}

/* Sets `searches` to what each pattern finds in the text. `readings` may be NULL. */
static rt_status search_text(const rt_watcher *w, char *text, const rt_reading *readings,
                             rt_pattern_search **searches) {
    RT_TRY(RT_NEW(*searches, w->patterns.count));
    for (size_t i = 0; readings && i < w->patterns.count; i++)
        (*searches)[i].reading = readings[i];
    for (const char *line; (line = strsep(&text, "\n"));)
        for (size_t i = 0; i < w->patterns.count; i++)
            rt_search_line(&w->patterns.items[i], line, &(*searches)[i]);
    return RT_OK;
}

static rt_status learn_matches(rt_watcher *w, char *text) {
    RT_OWNED rt_pattern_search *searches = NULL;
    RT_TRY(search_text(w, text, NULL, &searches));
    for (size_t i = 0; i < w->patterns.count; i++)
        if (searches[i].reading.is_text)
            rt_set_text(&w->values.items[i].text, searches[i].shown);
    return rt_records_status();
}

static uint64_t digest_of_words(uint64_t digest, const char *at, const char *end) {
    for (; at < end; at++)
        digest = isspace((unsigned char)*at) ? digest : rt_hash(digest, (unsigned char)*at);
    return digest;
}

/* A hash of the last word in the text; 0 if it has none. */
static uint64_t last_word_in(const char *start, const char *end) {
    while (end > start && !isalpha((unsigned char)end[-1]))
        end--;
    const char *word = end;
    while (word > start && isalpha((unsigned char)word[-1]))
        word--;
    return word < end ? digest_of_words(1, word, end) : 0;
}

static rt_printed_line describe_line(char *start) {
    rt_printed_line line = {{[BY_TEXT] = rt_hash_text(1, start), [BY_KIND] = 1}, 0, start};
    rt_reading unused;
    const char *at = start;
    for (const char *before = at, *number; (number = rt_next_number(start, &at, &unused));
         before = at) {
        line.keys[BY_KIND] = rt_hash(digest_of_words(line.keys[BY_KIND], before, number), 0);
        line.keys[BY_LAST_WORD] = last_word_in(before, number);
    }
    line.keys[BY_KIND] = digest_of_words(line.keys[BY_KIND], at, at + strlen(at));
    return line;
}

static bool is_blank(const char *line) {
    return !line[strspn(line, " \t")];
}

static rt_status learn_number(rt_watcher *w, const rt_printed_number *n, const char *headings) {
    enum { LONGEST_TEXT = 47 };
    rt_phrase name = rt_label_of(n, headings);
    bool has_label = name.text[0];
    if (!has_label)
        name = rt_phrase_of("number %zu", n->column + 1);
    if (w->file)
        rt_phrase_append(&name, " (%.200s:%zu)", w->file, w->lines.count);
    else
        rt_phrase_append(&name, " (line %zu)", w->lines.count);
    RT_TRY(rt_add_value(w, RT_NUMBER_ON_A_LINE, name.text));
    rt_value *value = latest_value(w);
    value->line = w->lines.count;
    value->word = last_word_in(n->before, n->start);
    value->has_label = has_label;
    /* The guess reads the whole line, which would be slow for every number of a long row. */
    value->subject = n->columns <= MOST_COLUMNS_WITH_WORDS ? rt_subject_of(n) : RT_RESULT;
    if (n->columns <= MOST_COLUMNS_WITH_WORDS)
        value->split_hint = rt_split_hint_of(n);
    if (n->reading.is_text)
        rt_set_text(
            &value->text,
            rt_phrase_of("%.*s", (int)RT_MIN(n->end - n->start, LONGEST_TEXT), n->start).text);
    return RT_OK;
}

/* Adds a value for each number on the latest line. *headings is the latest line with only words. */
static rt_status learn_line(rt_watcher *w, const char *line, const char **headings) {
    rt_printed_number n = {.line = line, .end = line};
    for (const char *at = line; rt_next_number(line, &at, &n.reading);)
        n.columns++;
    if (n.columns == 0 && strpbrk(line, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"))
        *headings = line;
    for (; n.column < n.columns; n.column++) {
        n.before = n.end;
        n.start = rt_next_number(line, &n.end, &n.reading);
        RT_TRY(learn_number(w, &n, *headings));
    }
    return RT_OK;
}

static rt_status add_line_count(rt_watcher *w, rt_phrase name) {
    if (w->file)
        rt_phrase_append(&name, " in %.200s", w->file);
    return rt_add_value(w, RT_COUNT_OF_LINES, name.text);
}

/* The first value counts the lines of kinds that the baseline lacks. A kind that has just been
 * added points to it too, until it gets a value of its own. */
enum { NEW_KINDS = 0 };

rt_status rt_watcher_learn(rt_watcher *w, char *text) {
    if (w->patterns.count > 0)
        return learn_matches(w, text);
    const char *headings = "";
    w->kinds = RT_KEYED(kind);
    RT_TRY(add_line_count(w, rt_phrase_of("the count of lines that a plain run does not print")));
    for (char *start; (start = strsep(&text, "\n"));) {
        rt_printed_line line = describe_line(start);
        kind *k;
        RT_TRY(RT_INTERN(k, &w->kinds, line.keys[BY_KIND]));
        if (k->value == NEW_KINDS && !is_blank(start)) {
            k->value = w->values.count;
            const char *words = start + strspn(start, " \t");
            RT_TRY(add_line_count(w, rt_phrase_of("the count of lines like '%.40s'", words)));
            if (rt_speaks_of_time(start))
                latest_value(w)->subject = RT_NEAR_CLOCK;
            if (rt_speaks_of_split(start))
                latest_value(w)->split_hint = RT_NAMED_FOR_SPLIT;
        }
        line.first_value = w->values.count;
        RT_TRY(RT_RESERVE(w->lines.items, w->lines.capacity, w->lines.count + 1));
        w->lines.items[w->lines.count++] = line;
        RT_TRY(learn_line(w, start, &headings));
    }
    return RT_OK;
}

/* The unpaired lines with one hash, in their order. They are linked by the array `next` below. */
typedef struct queue {
    uint64_t key;
    size_t first; /* the index of the first line, plus 1; 0 when the queue is empty */
} queue;

/* A line of the baseline as it stands in another run. */
typedef struct partner {
    char *line; /* NULL if it has none */
    int pairing;
} partner;

/* Gives each line of the baseline that has no partner yet the first unpaired one of `lines` with
 * the same key. `partners` is indexed by baseline line. */
static rt_status pair_lines(const rt_watcher *w, rt_printed_line *lines, size_t count, int pairing,
                            partner *partners) {
    RT_SCOPED_KEYED queues = RT_KEYED(queue);
    RT_OWNED size_t *next = NULL;
    RT_TRY(RT_NEW(next, count));
    for (size_t i = count; i-- > 0;) {
        queue *q;
        RT_TRY(RT_INTERN(q, &queues, lines[i].keys[pairing]));
        next[i] = q->first;
        if (lines[i].start && lines[i].keys[pairing])
            q->first = i + 1;
    }
    for (size_t i = 0; i < w->lines.count; i++) {
        queue *q = rt_keyed_find(&queues, w->lines.items[i].keys[pairing]);
        if (partners[i].line || !q || q->first == 0)
            continue;
        partners[i] = (partner){RT_TAKE(lines[q->first - 1].start), pairing};
        q->first = next[q->first - 1];
    }
    return RT_OK;
}

/* The values from `first` on are those of the baseline's line. A partner of another kind may have
 * other numbers, so there each value takes the next number that follows the same word. */
static void read_partner(const rt_watcher *w, size_t first, size_t line, partner p,
                         rt_reading *readings) {
    const char *at = p.line;
    for (size_t value = first; value < w->values.count && w->values.items[value].line == line;
         value++) {
        uint64_t word = w->values.items[value].word;
        if (p.pairing == BY_LAST_WORD && !word)
            continue;
        rt_reading reading;
        const char *end = at;
        for (const char *before = end, *start; (start = rt_next_number(p.line, &end, &reading));
             before = end)
            if (p.pairing != BY_LAST_WORD || last_word_in(before, start) == word) {
                readings[value] = reading;
                at = end;
                break;
            }
    }
}

/* Several ranks print their lines in any order. So equal lines are paired first, wherever they
 * stand, and only the rest are paired in order. */
static rt_status read_every_number(const rt_watcher *w, char *text, rt_reading *readings) {
    RT_OWNED rt_printed_line *lines = NULL;
    RT_OWNED partner *partners = NULL;
    size_t count = 0;
    for (size_t i = 0; i < w->values.count; i++)
        if (w->values.items[i].kind == RT_COUNT_OF_LINES)
            readings[i] = (rt_reading){.value = 0, .digits = 1, .found = true, .is_whole = true};
    size_t capacity = 0;
    for (char *start; (start = strsep(&text, "\n")); count++) {
        RT_TRY(RT_RESERVE(lines, capacity, count + 1));
        lines[count] = describe_line(start);
        if (is_blank(start))
            continue;
        const kind *k = rt_keyed_find(&w->kinds, lines[count].keys[BY_KIND]);
        rt_reading *counter = &readings[k ? k->value : NEW_KINDS];
        counter->digits = (int16_t)(1 + log10(++counter->value));
    }
    RT_TRY(RT_NEW(partners, w->lines.count));
    for (int pairing = 0; pairing < PAIRINGS; pairing++)
        RT_TRY(pair_lines(w, lines, count, pairing, partners));
    for (size_t i = 0; i < w->lines.count; i++)
        if (partners[i].line)
            read_partner(w, w->lines.items[i].first_value, i + 1, partners[i], readings);
    return RT_OK;
}

rt_status rt_watcher_read(const rt_watcher *w, char *text, rt_reading *readings) {
    if (w->patterns.count == 0)
        return read_every_number(w, text, readings);
    RT_OWNED rt_pattern_search *searches = NULL;
    RT_TRY(search_text(w, text, readings, &searches));
    for (size_t i = 0; i < w->patterns.count; i++)
        readings[i] = searches[i].reading;
    return RT_OK;
}
