#include "sensitivity/labels.h"

#include <ctype.h>
#include <string.h>

#define DIGITS "0123456789"

/* The most characters of the job's own words that go into a label. */
enum { LONGEST_LABEL = 40 };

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

/* The words in a piece of text: "total energy" in ", total energy = ". If they are too many, the
 * last ones are kept. */
static rt_phrase words_in(const char *start, const char *end) {
    while (end > start && strchr(" \t=:|,;([.>", end[-1]))
        end--;
    if (end - start > LONGEST_LABEL) {
        start = end - LONGEST_LABEL;
        while (start < end && !isspace((unsigned char)start[-1]))
            start++;
    }
    while (start < end && !isalpha((unsigned char)*start))
        start++;
    if (start < end && end[-1] == ')' && !memchr(start, '(', (size_t)(end - start)))
        end--;
    rt_phrase words = {""};
    for (size_t length = 0; start < end; start++)
        if (!isspace((unsigned char)*start))
            words.text[length++] = *start;
        else if (words.text[length - 1] != ' ')
            words.text[length++] = ' ';
    return words;
}

/* The words from `from` up to the line's next number. */
static rt_phrase words_from(const char *line, const char *from) {
    rt_reading unused;
    const char *at = from;
    const char *next = rt_next_number(line, &at, &unused);
    size_t length = next ? (size_t)(next - from) : strlen(from);
    return words_in(from, from + RT_MIN(length, (size_t)LONGEST_LABEL));
}

static rt_phrase first_word_of(rt_phrase words) {
    words.text[strcspn(words.text, " ")] = '\0';
    return words;
}

rt_phrase rt_label_of(const rt_printed_number *n, const char *headings) {
    rt_phrase label = words_in(n->before, n->start);
    if (label.text[0])
        return label;
    label = words_from(n->line, n->line);
    if (label.text[0])
        return rt_phrase_of("%s, number %zu", label.text, n->column + 1);
    label = heading_of(headings, n->column, n->columns);
    if (label.text[0])
        return label;
    return words_from(n->line, n->end);
}

/* Whether the text has one of the words, in any case and not inside a longer word. `words` has a
 * space before and after each. */
static bool has_word(const char *text, const char *words) {
    enum { LONGEST_WORD = 12 };
    for (const char *at = text; *at;) {
        char word[LONGEST_WORD + 3] = " ";
        size_t length = 0;
        for (; isalpha((unsigned char)at[length]); length++)
            if (length < LONGEST_WORD)
                word[length + 1] = (char)tolower((unsigned char)at[length]);
        if (length > 0 && length <= LONGEST_WORD) {
            word[length + 1] = ' ';
            if (strstr(words, word))
                return true;
        }
        at += RT_MAX(length, 1);
    }
    return false;
}

bool rt_speaks_of_time(const char *line) {
    static const char *const stems[] = {"wall",   "cpu",  "elapsed",    "took",   "seconds",
                                        "timing", "flop", "throughput", "speedup"};
    for (size_t i = 0; i < RT_LENGTH(stems); i++)
        if (strcasestr(line, stems[i]))
            return true;
    return false;
}

/* Such as 2024-05-17, 10:35:56 or 3.18.5: three groups of digits, joined by the same mark twice. */
static bool is_in_date_or_version(const rt_printed_number *n) {
    const char *at = n->start;
    while (at > n->line && strchr(DIGITS ":/.-", at[-1]))
        at--;
    char mark = at[strspn(at, DIGITS)];
    for (int group = 0; group < 2; group++) {
        size_t digits = strspn(at, DIGITS);
        if (digits == 0 || !mark || !strchr(":/.-", mark) || at[digits] != mark)
            return false;
        at += digits + 1;
    }
    return isdigit((unsigned char)*at);
}

static bool has_year(const char *line) {
    rt_reading r;
    for (const char *at = line; rt_next_number(line, &at, &r);)
        if (r.is_whole && r.value >= 1900 && r.value < 2100)
            return true;
    return false;
}

/* "Thu Dec 24 2026", or "J. Chem. Phys. 117, 1 (1995)". */
static bool is_date_or_citation(const char *line) {
    static const char months[] =
        " jan feb mar apr may jun jul aug sep oct nov dec january february "
        "march april june july august september october november december ";
    static const char of_citations[] = " al phys chem comput comp rev j copyright year ";
    if (has_word(line, " doi http https "))
        return true;
    return (has_word(line, months) || has_word(line, of_citations)) && has_year(line);
}

rt_subject rt_subject_of(const rt_printed_number *n) {
    enum { MOST_DIGITS_IN_A_CITATION = 6 };
    rt_phrase label = words_in(n->before, n->start);
    if (is_in_date_or_version(n) || has_word(label.text, " version release revision ") ||
        (n->reading.digits <= MOST_DIGITS_IN_A_CITATION && is_date_or_citation(n->line)))
        return RT_INCIDENTAL;
    static const char of_memory[] =
        " memory mem rss heap stack bytes kbytes mbytes gbytes kb mb gb "
        "kib mib gib ";
    rt_phrase unit = first_word_of(words_from(n->line, n->end));
    if (!label.text[0]) /* as the second in "memory (min/max) = 2.6 | 2.7" */
        label = words_from(n->line, n->line);
    if (has_word(label.text, of_memory) || has_word(unit.text, of_memory))
        return RT_MEMORY;
    return rt_speaks_of_time(n->line) ? RT_NEAR_CLOCK : RT_RESULT;
}

static const char words_of_split[] =
    " rank ranks proc procs process processes processor processors nproc nprocs nranks np mpi task "
    "tasks thread threads nthreads omp openmp cpus cores ";

bool rt_speaks_of_split(const char *line) {
    return has_word(line, words_of_split);
}

/* A result often shares its line with the rank count, as in "4 ranks: energy 0.715". So such
 * words alone excuse no number. */
rt_split_hint rt_split_hint_of(const rt_printed_number *n) {
    enum { COLUMNS_OF_A_HISTOGRAM = 5 };
    static const char of_shares[] = " nlocal nghost neighs fullnghs ghost ghosts halo ";
    rt_phrase opening = words_from(n->line, n->line);
    if (has_word(first_word_of(opening).text, of_shares))
        return RT_NAMED_FOR_SPLIT;
    if (!strchr(opening.text, ' ') && has_word(opening.text, " rank proc process task pe thread "))
        return RT_OF_ONE_RANK;
    if (!n->reading.is_whole)
        return RT_NO_SIGN_OF_SPLIT;
    rt_phrase before = words_in(n->before, n->start);
    rt_phrase after = words_from(n->line, n->end);
    bool is_per_rank = (has_word(after.text, " per each ") && rt_speaks_of_split(after.text)) ||
                       (has_word(before.text, " per each ") && rt_speaks_of_split(before.text));
    if (is_per_rank || has_word(before.text, " local ") || has_word(before.text, of_shares))
        return RT_NAMED_FOR_SPLIT;
    if (rt_speaks_of_split(n->line) || n->columns >= COLUMNS_OF_A_HISTOGRAM)
        return RT_MAY_COUNT_RANKS;
    return RT_NO_SIGN_OF_SPLIT;
}
