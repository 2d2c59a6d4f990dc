#include "sensitivity/variation.h"

#include "sensitivity/rank_count.h"
#include "sensitivity/shell_words.h"

#include <inttypes.h>

static void add_flag(rt_texts *words, const char *flag, const char *value) {
    if (!value || !*value)
        return;
    rt_add_text(words, flag);
    rt_add_text(words, value);
}

/* Launchers differ in which variables they pass on to other hosts. `env` runs on each host, so it
 * works with all of them. */
static void add_thread_count(uint64_t threads, rt_texts *words) {
    static const char *const variables[] = {"OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS",
                                            "MKL_NUM_THREADS", "BLIS_NUM_THREADS"};
    if (threads == 0)
        return;
    rt_add_text(words, "env");
    for (size_t i = 0; i < RT_LENGTH(variables); i++)
        rt_add_text(words, rt_phrase_of("%s=%" PRIu64, variables[i], threads).text);
}

/* A plain run is audited too, so that the runs differ in nothing but their variation. */
void rt_list_command(const rt_study *study, const rt_variation *v, const char *audit,
                     rt_texts *words) {
    for (size_t i = 0; i < study->launcher.count; i++)
        rt_add_filled_word(study, v, study->launcher.items[i], words);
    add_thread_count(rt_threads_of(study, v), words);
    rt_add_text(words, study->settings->auditor);
    rt_add_text(words, "audit");
    add_flag(words, "--output", audit);
    add_flag(words, "--spool", audit ? "none" : NULL);
    add_flag(words, "--replace", v->replace.text);
    add_flag(words, "--only", v->only);
    add_flag(words, "--otherwise", v->otherwise.text);
    if (v->fixes_order)
        rt_add_text(words, "--fix-order");
    rt_add_text(words, "--");
    for (char *const *word = study->settings->program; *word; word++)
        rt_add_filled_word(study, v, *word, words);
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

static void add_part(rt_phrase *name, const char *part) {
    rt_phrase_append(name, "%s%s", name->text[0] ? "+" : "", part);
}

rt_phrase rt_name_of_variation(const rt_variation *variation) {
    rt_phrase name = variation->replace;
    if (variation->ranks)
        add_part(&name, rt_phrase_of("ranks:%" PRIu64, variation->ranks).text);
    if (variation->fixes_order)
        add_part(&name, "fix-order");
    if (variation->threads)
        add_part(&name, rt_phrase_of("threads:%" PRIu64, variation->threads).text);
    return name.text[0] ? name : rt_phrase_of("plain");
}
