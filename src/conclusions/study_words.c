#include "conclusions/study_words.h"

rt_phrase rt_files_with(const rt_study_result *study, rt_response verdict, size_t *count) {
    const char *names[RT_MOST_NAMED] = {0};
    const rt_sensitivity_result *r = &study->document;
    *count = 0;
    for (size_t i = 0; i < r->files.count && !study->has_watched_file; i++)
        if (r->files.items[i].verdict == verdict && (*count)++ < RT_MOST_NAMED)
            names[*count - 1] = r->files.items[i].name;
    return rt_names_in_words(names, *count);
}

const char *rt_noun_for_values(const rt_study_result *study) {
    return study->has_patterns || study->has_watched_file ? "watched value" : "value";
}
