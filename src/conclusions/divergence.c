#include "conclusions/divergence.h"

#include "conclusions/words.h"

#include <inttypes.h>
#include <string.h>

/* Single precision and finite differences turn a change in the last bit into one of up to this. */
#define LARGEST_MAGNIFIED_ROUNDING 1e-4

/* From this size on, it is worth saying that rounding would hide a smaller fault. */
#define CONCEALING_DIFFERENCE 1e-6

typedef struct subject {
    const rt_divergence *d;
    const rt_divergence_facts *facts;
    const char *runs;
} subject;

static rt_phrase call_of(uint64_t call, const char *site) {
    return rt_phrase_of("call %" PRIu64 " of %.300s", call, site);
}

static rt_phrase named_call(const rt_divergence *d) {
    return call_of(d->call, d->site.name);
}

/* Follows "where". */
static rt_phrase how_they_differ(const rt_divergence *d) {
    if (isnan(d->difference))
        return rt_phrase_of("only one of them has a finite result");
    return rt_phrase_of("they differ by %s", rt_roughly(d->difference).text);
}

static rt_phrase where_they_part(subject s) {
    if (s.facts->is_first_sum && !isnan(s.d->difference))
        return rt_phrase_of("%s differ by %s in the first sum that can be compared, %s.", s.runs,
                            rt_roughly(s.d->difference).text, named_call(s.d).text);
    if (s.d->largest_difference > fmin(s.d->difference / 100, CONCEALING_DIFFERENCE))
        return rt_phrase_of(
            "%s differ only as rounding would until %s, where that sum jumps to %s.", s.runs,
            named_call(s.d).text, rt_roughly(s.d->difference).text);
    return rt_phrase_of("%s agree until %s, where %s.", s.runs, named_call(s.d).text,
                        how_they_differ(s.d).text);
}

static rt_phrase where_to_look(subject s) {
    const rt_divergence *d = s.d;
    if (s.facts->has_same_inputs)
        return rt_phrase_of("The ranks put the same numbers into that call, so look at the MPI "
                            "library, or at the call's op and datatype.");
    if (!d->agreed_name)
        return rt_phrase_of("Look at what runs before that call.");
    if (strcmp(d->agreed_name, d->site.name) == 0)
        return rt_phrase_of("Look at what runs between calls %" PRIu64 " and %" PRIu64 ".",
                            d->agreed_call, d->call);
    return rt_phrase_of("The last sum that agreed is %s. Look at what runs between the two.",
                        call_of(d->agreed_call, d->agreed_name).text);
}

static void explain_causes_beyond_rounding(subject s, rt_conclusion *c) {
    if (s.facts->later_sums_agree)
        rt_explain(c, "The sums after it still agree, so it does not feed back; if the job only "
                      "keeps its books with it, `diff --ignore` leaves it out.");
    else if (s.facts->is_last_report)
        rt_explain(c, "That site is called once, at the end; if it only sums a figure such as the "
                      "job's speed, `diff --ignore` leaves it out.");
    if (s.facts->has_same_inputs)
        return;
    if (s.facts->same_split)
        rt_explain(c, "That does not prove a bug. The likely causes are other inputs, settings or "
                      "code, a method that depends on the split of the work, random seeds, memory "
                      "that was never set, and a race between threads or messages.");
    else
        rt_explain(c, "That does not prove a bug: a method that depends on the split, such as a "
                      "block preconditioner or seeds by rank, looks the same.");
    if (s.d->difference <= LARGEST_MAGNIFIED_ROUNDING && !s.facts->is_single_precision &&
        s.d->rounding_runs == 0)
        rt_explain(c, "A step that magnifies rounding at once, such as a finite difference or work "
                      "in single precision, can give a jump of this size too.");
}

static rt_phrase pace_of_growth(const rt_divergence *d) {
    if (d->calls_per_tenfold < 1.5)
        return rt_phrase_of("about %s-fold in each call",
                            rt_roughly(pow(10, 1 / d->calls_per_tenfold)).text);
    return rt_phrase_of("tenfold every %.0f calls", d->calls_per_tenfold);
}

static void say_rounding(subject s, rt_conclusion *c) {
    const rt_divergence *d = s.d;
    rt_phrase largest = rt_roughly(d->largest_difference);
    if (d->largest_difference == 0) {
        c->verdict = rt_phrase_of("This is rounding at most: the ranks' numbers differ from %s on, "
                                  "but every sum has the same result.",
                                  named_call(d).text);
        return;
    }
    rt_phrase first = rt_roughly(d->first_difference);
    c->verdict = rt_phrase_of("This is rounding: the difference ");
    if (d->growth_name)
        rt_phrase_append(&c->verdict, "starts at %s and grows %s, to %s of a sum's terms.",
                         first.text, pace_of_growth(d).text, rt_roughly(d->grows_to).text);
    else if (d->largest_difference > 10 * d->first_difference)
        rt_phrase_append(&c->verdict,
                         "starts at %s and reaches %s, in no step that rounding cannot explain.",
                         first.text, largest.text);
    else
        rt_phrase_append(&c->verdict, "never exceeds %s of a sum's terms.", largest.text);
    if (d->growth_name && strcmp(d->growth_name, d->site.name) != 0)
        rt_explain(c, "Those are calls of %.300s.", d->growth_name);
    if (d->largest_difference > 100 * d->grows_to)
        rt_explain(c, "Other sums differ by up to %s.", largest.text);
    if (d->largest_difference >= CONCEALING_DIFFERENCE)
        rt_explain(c, "Rounding that large can hide a fault, once it has grown.");
    /* Where the split differs, the first bit to differ is nearly always in the first sum. */
    if (s.facts->has_same_inputs)
        rt_explain(c,
                   "%s part at %s: its inputs are the same and only its result differs, so the "
                   "order of the reduction did it.",
                   s.runs, named_call(d).text);
    else if (s.facts->same_split)
        rt_explain(c, "%s part at %s.", s.runs, named_call(d).text);
    if (s.facts->same_split && !s.facts->has_same_inputs && !s.facts->cause_is_known)
        rt_explain(c,
                   "Its inputs already differ, so the rounding is within the ranks, or in a call "
                   "that was not sampled. The likely causes are compiler flags such as FMA, "
                   "threads, another processor or maths library, and the order in which "
                   "messages arrive.");
}

static void say_too_few_sums(subject s, rt_conclusion *c) {
    c->verdict = rt_phrase_of("Cannot tell whether this is rounding: there are too few sums.");
    rt_explain(c, "%s", where_they_part(s).text);
    rt_explain(c, "That is a bug or a method that depends on the split, unless the job amplifies "
                  "rounding, as many steps of a chaotic system do. No sum shows how it grew.");
    c->next_step =
        rt_phrase_of("Have the job print a global sum, such as its energy, more often%s.",
                     s.facts->is_first_sum ? " and from its start" : "");
}

static rt_phrase how_well_they_agree(subject s) {
    rt_phrase all =
        rt_phrase_of("All %" PRIu64 " calls that both runs sampled", s.d->sums_compared);
    if (s.d->sums_compared == 1)
        all = rt_phrase_of("The one call that both runs sampled");
    const char *have = s.d->sums_compared == 1 ? "has" : "have";
    if (s.d->largest_difference > 0)
        rt_phrase_append(&all, " %s results that agree to %s of their terms.", have,
                         rt_roughly(s.d->largest_difference).text);
    else
        rt_phrase_append(&all, " %s the same %s.", have,
                         s.facts->has_same_inputs_throughout ? "inputs and results" : "results");
    return all;
}

static void say_other_lengths(subject s, rt_conclusion *c) {
    c->verdict = rt_phrase_of("Cannot tell whether this is rounding: the runs make different "
                              "numbers of sums.");
    if (s.d->site.name)
        rt_explain(c, "%s make %" PRIu64 " and %" PRIu64 " calls of %.300s.", s.runs,
                   s.facts->calls_of_a, s.facts->calls_of_b, s.d->site.name);
    rt_explain(c, "%s", how_well_they_agree(s).text);
    c->next_step = rt_phrase_of("Look at what ends that loop, and at the runs' settings.");
}

static void say_that_we_cannot_tell(subject s, const char *why, rt_conclusion *c) {
    c->verdict = rt_phrase_of("Cannot tell whether this is rounding: %s.", why);
    if (!isnan(s.d->difference))
        rt_explain(c, "%s", where_they_part(s).text);
}

static void say_beyond_rounding(subject s, rt_conclusion *c) {
    const rt_divergence *d = s.d;
    c->verdict = rt_phrase_of("This is more than rounding.");
    if (d->reason == RT_ANOTHER_CALL) {
        rt_explain(c,
                   "%s part at %s: the other run made a different call there, with another "
                   "collective, type or count.",
                   s.runs, named_call(d).text);
    } else if (d->reason == RT_OUTGROWS_YARDSTICK) {
        rt_explain(c,
                   "%s drift apart, to %s at %s. That is over a thousand times what varied "
                   "rounding does there, in %s.",
                   s.runs, rt_roughly(d->difference).text, named_call(d).text,
                   rt_counted(d->rounding_runs, "run").text);
        rt_explain(c, "It may have begun a few calls earlier, so look at the whole loop.");
    } else {
        rt_explain(c, "%s", where_they_part(s).text);
        rt_explain(c, "%s", where_to_look(s).text);
    }
    explain_causes_beyond_rounding(s, c);
}

static rt_conclusion say_what_was_seen(const rt_divergence *d, const rt_divergence_facts *facts,
                                       const char *runs) {
    const subject s = {d, facts, runs};
    rt_conclusion c = {.verdict = {""}};
    switch (d->reason) {
    case RT_NO_DIFFERENCE: c.verdict = how_well_they_agree(s); break;
    case RT_EVEN_GROWTH: say_rounding(s, &c); break;
    case RT_JUMP:
    case RT_OUTGROWS_YARDSTICK:
    case RT_ANOTHER_CALL: say_beyond_rounding(s, &c); break;
    case RT_TOO_FEW_SUMS: say_too_few_sums(s, &c); break;
    case RT_TOO_FEW_SAMPLES:
        say_that_we_cannot_tell(s, "too few calls were sampled", &c);
        rt_explain(&c, "The last to agree is call %" PRIu64 ", and rounding may have grown since.",
                   d->agreed_call);
        c.next_step = rt_phrase_of("Audit both runs with --sample all, and diff those.");
        break;
    case RT_MAY_CANCEL:
        say_that_we_cannot_tell(s, "one sum differs that may be what is left of a cancellation",
                                &c);
        rt_explain(&c, "Its terms are far smaller than the earlier sums', and on their scale the "
                       "difference is rounding.");
        c.next_step =
            rt_phrase_of("If it is an error or a residual, `diff --ignore` leaves it out; "
                         "otherwise look at how its terms are made.");
        break;
    case RT_OUT_OF_STEP:
        say_that_we_cannot_tell(s, "the runs fall out of step", &c);
        rt_explain(&c, "Before that, rounding may have changed how often a loop ran, and so what a "
                       "solver returned.");
        c.next_step = rt_phrase_of("Tighten the solver's tolerance, or fix its number of steps. If "
                                   "this difference does not shrink, it is not rounding.");
        break;
    case RT_OTHER_LENGTHS: say_other_lengths(s, &c); break;
    case RT_INCOMPLETE_AUDIT:
        c.verdict = rt_phrase_of("Cannot tell whether this is rounding: an audit is incomplete.");
        rt_explain(&c, "%s", how_well_they_agree(s).text);
        break;
    case RT_OLDER_AUDIT:
        c.verdict = rt_phrase_of("Cannot tell whether this is rounding: an audit is of an earlier "
                                 "release, which kept too little of each sum.");
        rt_explain(&c, "%s part at %s.", runs, named_call(d).text);
        c.next_step = rt_phrase_of("Audit both runs again.");
        break;
    case RT_NO_COMMON_SUM:
        c.verdict = rt_phrase_of("Cannot tell whether this is rounding: the runs have no "
                                 "floating-point MPI sum that can be compared.");
        c.next_step = rt_phrase_of("Have the job make a sum over all its ranks now and then, and "
                                   "compare runs on 2 ranks or more.");
        break;
    case RT_NOT_IN_THE_SUMS:
        c.verdict =
            rt_phrase_of("Cannot tell whether this is rounding: no compared sum shows the change.");
        rt_explain(&c,
                   "The %s differ%s by rounding at most, but '%.80s' moves much further than that "
                   "explains.",
                   rt_counted(d->sums_compared, "sum").text, d->sums_compared == 1 ? "s" : "",
                   d->value);
        c.next_step = rt_phrase_of("Look at how that value is made: integer sums, maxima and the "
                                   "ranks' last steps are not followed.");
        break;
    case RT_FAULTY_EXTREMUM:
        c.verdict =
            rt_phrase_of("Cannot tell whether this is rounding: only one run has a fault, such "
                         "as a NaN, in the maximum or minimum at %.300s.",
                         d->site.name);
        rt_explain(&c, "%s", how_well_they_agree(s).text);
        c.next_step = rt_phrase_of("roundtree report names the rank and the call.");
        break;
    case RT_ONLY_BYTES:
        c.verdict = rt_phrase_of("Cannot tell whether this is rounding: '%.80s' only shows that it "
                                 "changed, and not by how much.",
                                 d->value);
        rt_explain(&c, "The job's MPI sums differ by rounding at most.");
        c.next_step = rt_phrase_of("Have the job write those numbers as text or .npy.");
        break;
    }
    return c;
}

static const char *aside_in_words(rt_aside_reason reason) {
    switch (reason) {
    case RT_TIMINGS: return "timings";
    case RT_COUNTS: return "counts";
    case RT_REPORT_OF_COSTS: return "other costs of the run";
    case RT_WANDERING_REPORT: return "closing figures that differ in every run";
    case RT_ZERO_SUM: return "sums that are zero to within rounding";
    case RT_INTERMEDIATE: break;
    }
    return "vectors that later sums do not depend on";
}

static rt_phrase kinds_set_aside(const rt_divergence *d) {
    bool is_there[RT_ASIDE_REASONS] = {false};
    const char *kinds[RT_ASIDE_REASONS] = {0};
    size_t count = 0;
    for (size_t i = 0; i < d->set_aside.count; i++)
        is_there[d->set_aside.items[i].reason] = true;
    for (size_t reason = 0; reason < RT_ASIDE_REASONS; reason++)
        if (is_there[reason])
            kinds[count++] = aside_in_words((rt_aside_reason)reason);
    return rt_names_in_words(kinds, count);
}

/* An all-clear must say in the same breath what it leaves out. */
static void explain_sites_aside(const rt_divergence *d, rt_conclusion *c) {
    bool is_one = d->set_aside.count == 1;
    bool finds_nothing = rt_is_within_rounding(d) || d->reason == RT_NOT_IN_THE_SUMS ||
                         d->reason == RT_NO_COMMON_SUM;
    if (finds_nothing && d->regrouped_calls > 0)
        rt_explain(c, "Nothing is known of %s over groups of ranks that differ between the runs.",
                   rt_counted(d->regrouped_calls, "sum").text);
    if (rt_is_within_rounding(d) && d->set_aside.count > 0)
        rt_explain(c, "That leaves out %s that differ%s by more, but seem%s to hold %s.",
                   rt_counted(d->set_aside.count, "site").text, is_one ? "s" : "",
                   is_one ? "s" : "", kinds_set_aside(d).text);
}

rt_conclusion rt_conclude_divergence(const rt_divergence *divergence,
                                     const rt_divergence_facts *facts, const char *runs) {
    rt_conclusion conclusion = say_what_was_seen(divergence, facts, runs);
    explain_sites_aside(divergence, &conclusion);
    return conclusion;
}

/* Rounding can make a jump of moderate size, and where it has grown large it can hide one. */
bool rt_yardstick_would_help(const rt_divergence *d, const rt_divergence_facts *facts) {
    const double largest_jump_of_rounding = 1e-3;
    if (d->rounding_runs > 0)
        return false;
    if (d->kind == RT_ROUNDING)
        return d->largest_difference > largest_jump_of_rounding && facts->has_other_lengths;
    return d->reason == RT_JUMP && d->difference <= largest_jump_of_rounding &&
           !facts->is_first_sum;
}

void rt_note_divergence(const rt_divergence *d, rt_texts *notes) {
    if (d->kind != RT_SAME_SUMS && d->sums_compared > 0)
        rt_add_note(notes, "To judge rounding, each difference is taken as a share of its sum's "
                           "terms, since a result that cancels makes any error look large.");
    if (d->set_aside.count > 0)
        rt_add_note(
            notes, "Set aside as %s: %.300s%s.", kinds_set_aside(d).text,
            d->set_aside.items[0].name,
            d->set_aside.count > 1
                ? rt_phrase_of(" and %s", rt_counted(d->set_aside.count - 1, "more site").text).text
                : "");
}
