#include "conclusions/words.h"

#include <inttypes.h>
#include <string.h>

rt_phrase rt_counted(uint64_t count, const char *noun) {
    return rt_phrase_of("%" PRIu64 " %s%s", count, noun, rt_plural(count));
}

rt_phrase rt_roughly(double size) {
    rt_phrase text = rt_phrase_of("%.0e", size);
    const char *exponent = strchr(text.text, 'e');
    if (!exponent || size == 0 || (size >= 0.0095 && size < 1000))
        return rt_phrase_of("%g", strtod(text.text, NULL));
    return rt_phrase_of("%.*se%ld", (int)(exponent - text.text), text.text,
                        strtol(exponent + 1, NULL, 10));
}

rt_phrase rt_names_in_words(const char *const *names, size_t count) {
    size_t named = RT_MIN(count, RT_MOST_NAMED);
    rt_phrase words = {""};
    for (size_t i = 0; i < named; i++) {
        if (i > 0)
            rt_phrase_append(&words, "%s", i + 1 == count ? " and " : ", ");
        rt_phrase_append(&words, "%.80s", names[i]);
    }
    if (count > named)
        rt_phrase_append(&words, " and %zu more", count - named);
    return words;
}

rt_phrase rt_texts_in_words(const rt_texts *texts) {
    return rt_names_in_words((const char *const *)texts->items, texts->count);
}
