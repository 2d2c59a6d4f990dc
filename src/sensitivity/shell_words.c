#include "sensitivity/shell_words.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

/* Whether the backslash at `at` makes the next character plain. `quote` is the open one, or 0. */
static bool is_escape(const char *at, char quote) {
    if (at[0] != '\\' || !at[1])
        return false;
    return !quote || (quote == '"' && strchr("\"\\$", at[1]));
}

rt_status rt_split_words(const char *text, rt_texts *words) {
    RT_OWNED char *word = NULL;
    RT_TRY(RT_NEW(word, strlen(text) + 1));
    while (*(text += strspn(text, " \t\n"))) {
        char *end = word;
        char quote = '\0';
        for (; *text && (quote || !isspace((unsigned char)*text)); text++)
            if (*text == quote)
                quote = '\0';
            else if (!quote && (*text == '\'' || *text == '"'))
                quote = *text;
            else if (is_escape(text, quote))
                *end++ = *++text;
            else
                *end++ = *text;
        RT_REQUIRE(!quote, "a %c is not closed", quote);
        *end = '\0';
        rt_add_text(words, word);
        text += *text != '\0';
    }
    return rt_records_status();
}

char *rt_join_words(const rt_texts *words) {
    char *line = NULL;
    size_t length;
    FILE *out = open_memstream(&line, &length);
    for (size_t i = 0; out && i < words->count; i++) {
        fputs(i > 0 ? " " : "", out);
        rt_print_shell_word(out, words->items[i]);
    }
    if (out)
        fclose(out);
    return line;
}
