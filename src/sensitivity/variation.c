#include "sensitivity/variation.h"

#include "sensitivity/shell_words.h"

#include <inttypes.h>

static void add_flag(rt_texts *words, const char *flag, const char *value) {
    if (!value || !*value)
        return;
    rt_add_text(words, flag);
    rt_add_text(words, value);
}

/* A plain run is audited too, so that the runs differ in nothing but their sums. */
void rt_list_command(const rt_study *study, const rt_variation *v, const char *audit,
                     rt_texts *words) {
    for (size_t i = 0; i < study->launcher.count; i++)
        rt_add_text(words, study->launcher.items[i]);
    rt_add_text(words, study->settings->auditor);
    rt_add_text(words, "audit");
    add_flag(words, "--output", audit);
    add_flag(words, "--spool", audit ? "none" : NULL);
    add_flag(words, "--replace", v->replace.text);
    add_flag(words, "--only", v->only);
    add_flag(words, "--otherwise", v->otherwise.text);
    rt_add_text(words, "--");
    for (char *const *word = study->settings->program; *word; word++)
        rt_add_text(words, *word);
}

char *rt_command_for(const rt_study *study, const rt_variation *variation) {
    RT_SCOPED_TEXTS words = {0};
    rt_list_command(study, variation, NULL, &words);
    RT_OWNED char *line = rt_join_words(&words);
    if (!line || !study->has_input)
        return RT_TAKE(line);
    char *with_input;
    rt_phrase input = rt_shell_word(rt_input_file_of(study).text);
    return asprintf(&with_input, "%s < %s", line, input.text) < 0 ? NULL : with_input;
}

rt_variation rt_variation_of(const rt_study *study, uint64_t seed) {
    const rt_sensitivity *s = study->settings;
    rt_variation variation = {.seed = seed};
    if (s->at_ranks)
        variation.replace = rt_phrase_of("%s:%" PRIu64 ":%" PRIu64, rt_forecast_tree_names[s->tree],
                                         s->at_ranks, seed);
    else
        variation.replace = rt_phrase_of("shuffle:%" PRIu64, seed);
    return variation;
}

rt_variation rt_planned_variation(const rt_study *study, size_t run) {
    if (run < study->exact_run)
        return (rt_variation){0};
    if (run == study->exact_run)
        return (rt_variation){.replace = {"exact"}};
    return rt_variation_of(study, run - study->exact_run);
}
