#include "conclusions/conclusion.h"

#include <stdarg.h>
#include <string.h>

static void append(rt_paragraph *paragraph, const char *text) {
    size_t length = strlen(paragraph->text);
    size_t added = RT_MIN(strlen(text), sizeof paragraph->text - 1 - length);
    memcpy(paragraph->text + length, text, added);
    paragraph->text[length + added] = '\0';
}

static void append_sentence(rt_paragraph *paragraph, const char *sentence) {
    if (*sentence && *paragraph->text)
        append(paragraph, " ");
    append(paragraph, sentence);
}

void rt_explain(rt_conclusion *conclusion, const char *format, ...) {
    rt_paragraph sentence;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(sentence.text, sizeof sentence.text, format, arguments);
    va_end(arguments);
    append_sentence(&conclusion->explanation, sentence.text);
}

rt_paragraph rt_conclusion_text(const rt_conclusion *conclusion) {
    rt_paragraph whole = {""};
    append_sentence(&whole, conclusion->verdict.text);
    append_sentence(&whole, conclusion->explanation.text);
    append_sentence(&whole, conclusion->next_step.text);
    return whole;
}
