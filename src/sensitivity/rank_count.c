#include "sensitivity/rank_count.h"

#include <inttypes.h>
#include <string.h>

#define RANKS "{ranks}"
#define THREADS "{threads}"

static bool is_count(const char *text) {
    return *text && !text[strspn(text, "0123456789")];
}

/* Where the rank count stands in the word, as in "-n 4", "-n4" or "--ntasks=4"; else NULL. */
static const char *rank_count_in(const char *previous, const char *word) {
    static const char *const flags[] = {"-n", "-np", "--n", "--np", "--ntasks"};
    for (size_t i = 0; i < RT_LENGTH(flags); i++) {
        const char *rest = rt_after_prefix(word, flags[i]);
        if (rest && *rest == '=')
            rest++;
        if (rest && is_count(rest))
            return rest;
        if (strcmp(previous, flags[i]) == 0 && is_count(word))
            return word;
    }
    return NULL;
}

static rt_status make_place_for_ranks(rt_texts *launcher) {
    size_t places = 0;
    for (size_t i = 1; i < launcher->count; i++) {
        const char *count = rank_count_in(launcher->items[i - 1], launcher->items[i]);
        if (!count)
            continue;
        rt_phrase word =
            rt_phrase_of("%.*s" RANKS, (int)(count - launcher->items[i]), launcher->items[i]);
        rt_set_text(&launcher->items[i], word.text);
        RT_TRY(rt_records_status());
        places++;
    }
    RT_REQUIRE(places == 1, "--ranks needs to know where the count goes in --launch; put " RANKS
                            " there, as in --launch 'mpirun -n " RANKS "'");
    return RT_OK;
}

/* Without the flags, only the launcher is checked, as a job's own arguments may hold any text. */
rt_status rt_find_places_for_counts(rt_study *study) {
    const rt_sensitivity *s = study->settings;
    RT_REQUIRE(s->ranks.count > 0 || !strstr(s->launch, RANKS),
               "--launch has " RANKS ", so it needs --ranks, such as --ranks 4,2,8");
    RT_REQUIRE(s->threads.count > 0 || !strstr(s->launch, THREADS),
               "--launch has " THREADS ", so it needs --threads, such as --threads 1,2");
    if (s->ranks.count == 0 || strstr(s->launch, RANKS))
        return RT_OK;
    return make_place_for_ranks(&study->launcher);
}

void rt_add_filled_word(const rt_study *study, const rt_variation *variation, const char *word,
                        rt_texts *words) {
    RT_OWNED char *filled = NULL;
    size_t length;
    FILE *out = open_memstream(&filled, &length);
    for (const char *at = word; out && *at;) {
        if (study->settings->ranks.count > 0 && rt_after_prefix(at, RANKS)) {
            fprintf(out, "%" PRIu64, rt_ranks_of(study, variation));
            at += strlen(RANKS);
        } else if (study->settings->threads.count > 0 && rt_after_prefix(at, THREADS)) {
            fprintf(out, "%" PRIu64, rt_threads_of(study, variation));
            at += strlen(THREADS);
        } else {
            fputc(*at++, out);
        }
    }
    rt_add_text(words, out && fclose(out) == 0 ? filled : word);
}
