#include "conclusions/study_causes.h"

#include "conclusions/divergence.h"
#include "conclusions/study_words.h"

#include <inttypes.h>

bool rt_tells_divergence(const rt_study_result *study) {
    const rt_sensitivity_result *r = &study->document;
    if (!r->divergence)
        return false;
    if (study->diverging_by == RT_RERUN)
        return r->divergence->call > 0 &&
               (study->wandering.name || r->varied & RT_SPLITTING_MOVERS);
    return rt_changes_split(study->diverging_by);
}

bool rt_plain_runs_jump(const rt_study_result *study) {
    const rt_divergence *divergence = study->document.divergence;
    return divergence && divergence->kind == RT_BEYOND_ROUNDING && study->diverging_by != RT_RANKS;
}

static rt_phrase both_runs(const rt_study_result *study) {
    if (!rt_changes_split(study->diverging_by))
        return rt_phrase_of("Two plain runs");
    const uint64_t *counts = study->diverging_counts;
    return rt_phrase_of("%" PRIu64 " and %" PRIu64 " %s", RT_MIN(counts[0], counts[1]),
                        RT_MAX(counts[0], counts[1]), rt_mover_names[study->diverging_by]);
}

rt_conclusion rt_conclude_parting(const rt_study_result *study) {
    const rt_divergence *divergence = study->document.divergence;
    rt_conclusion c = rt_conclude_divergence(divergence, &study->facts, both_runs(study).text);
    if (study->unjudged_runs.count > 0 && divergence->reason != RT_NO_COMMON_SUM)
        rt_explain(&c, "Not judged, for lack of a sum to compare: %s.",
                   rt_texts_in_words(&study->unjudged_runs).text);
    if (rt_yardstick_would_help(divergence, &study->facts) && !c.next_step.text[0] &&
        !study->document.local && rt_changes_split(study->diverging_by))
        c.next_step = rt_phrase_of(
            "To see what rounding alone does to this job, add --local sequential:1000.");
    return c;
}

/* A mover as a cause of different reruns, and the remedy that holds it still. */
typedef struct suspect_words {
    const char *cause, *remedy;
} suspect_words;

static suspect_words words_for(rt_mover mover) {
    switch (mover) {
    case RT_ORDER: return (suspect_words){"the MPI library's own order of additions", "exact sums"};
    case RT_THREADS: return (suspect_words){"threads", "one thread"};
    case RT_ARRIVAL: return (suspect_words){"the order in which messages arrive", "--fix-order"};
    case RT_RERUN:
    case RT_LOCAL:
    case RT_RANKS: break;
    }
    return (suspect_words){NULL, NULL};
}

static rt_phrase list_suspects(rt_choices movers, bool as_remedies) {
    const char *names[RT_MOVERS] = {0};
    size_t count = 0;
    for (size_t mover = 0; mover < RT_MOVERS; mover++) {
        suspect_words words = words_for((rt_mover)mover);
        if (movers & RT_CHOICE(mover) && words.cause)
            names[count++] = as_remedies ? words.remedy : words.cause;
    }
    return rt_names_in_words(names, count);
}

void rt_explain_why_runs_wander(const rt_study_result *study, rt_conclusion *c) {
    const rt_wandering *w = &study->wandering;
    if (!w->name)
        return;
    if (w->causes) {
        rt_explain(c, "'%.80s' differs between plain runs because of %s: with %s it repeats.",
                   w->name, list_suspects(w->causes, false).text,
                   list_suspects(w->causes, true).text);
    } else if (w->is_undecided) {
        rt_explain(c, "'%.80s' differs between plain runs too seldom to find out why.", w->name);
    } else {
        rt_explain(c, "'%.80s' differs between plain runs%s%s.", w->name,
                   w->suspects ? ", even with " : "", list_suspects(w->suspects, true).text);
        rt_explain(c, "That leaves random seeds, the clock, a self-tuning FFT, MPI_ANY_SOURCE, "
                      "MPI_Accumulate, threads that the job starts itself, and memory that was "
                      "never set.");
    }
}
