#include "conclusions/study_words.h"

#include <inttypes.h>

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

/* In rising order, whichever is the baseline's. */
static rt_phrase list_of_counts(const rt_numbers *counts) {
    rt_phrase words = {""};
    double last = 0;
    for (size_t listed = 0; listed < counts->count; listed++) {
        double next = INFINITY;
        for (size_t i = 0; i < counts->count; i++)
            if (counts->items[i] > last)
                next = fmin(next, counts->items[i]);
        if (listed > 0)
            rt_phrase_append(&words, "%s", listed + 1 == counts->count ? " and " : ", ");
        rt_phrase_append(&words, "%.0f", next);
        last = next;
    }
    return words;
}

rt_phrase rt_counts_in_words(const rt_study_result *study, rt_mover mover) {
    if (mover == RT_RANKS)
        return rt_phrase_of("%s ranks", list_of_counts(&study->document.rank_counts).text);
    return rt_phrase_of("%s threads", list_of_counts(&study->document.thread_counts).text);
}

static rt_phrase mover_in_words(const rt_sensitivity_result *r, rt_mover mover) {
    switch (mover) {
    case RT_RERUN: return rt_phrase_of("chance");
    case RT_LOCAL: return rt_phrase_of("the rounding of loops like %.80s in the ranks", r->local);
    case RT_RANKS: return rt_phrase_of("the rank count (%s)", list_of_counts(&r->rank_counts).text);
    case RT_THREADS:
        return rt_phrase_of("the thread count (%s)", list_of_counts(&r->thread_counts).text);
    case RT_ARRIVAL: return rt_phrase_of("the order in which messages arrive");
    case RT_ORDER: break;
    }
    if (r->at_ranks)
        return rt_phrase_of(
            "the rounding that is forecast for MPI's reductions at %" PRIu64 " ranks", r->at_ranks);
    return rt_phrase_of("the order of MPI's reductions at %s", rt_counted(r->ranks, "rank").text);
}

rt_phrase rt_movers_in_words(const rt_study_result *study, rt_choices movers,
                             const char *last_link) {
    rt_phrase words = {""};
    for (size_t mover = 0; mover < RT_MOVERS; mover++) {
        if (!(movers & RT_CHOICE(mover)))
            continue;
        movers &= ~RT_CHOICE(mover);
        if (words.text[0])
            rt_phrase_append(&words, ", %s%s", movers ? "" : last_link, movers ? "" : " ");
        rt_phrase_append(&words, "%s", mover_in_words(&study->document, (rt_mover)mover).text);
    }
    return words;
}

rt_phrase rt_varying_values_in_words(const rt_study_result *study) {
    uint64_t values = study->document.varying_values;
    if (values == 0)
        return (rt_phrase){""};
    return rt_phrase_of("Nothing is known of %s that %s even with the same sums, as timings do.",
                        rt_counted(values, rt_noun_for_values(study)).text,
                        values == 1 ? "changes" : "change");
}

rt_phrase rt_varying_files_in_words(const rt_study_result *study) {
    size_t files;
    rt_phrase names = rt_files_with(study, RT_VARIES_ANYWAY, &files);
    if (files == 0)
        return (rt_phrase){""};
    return rt_phrase_of("What differs between plain runs in %s was set aside.", names.text);
}
