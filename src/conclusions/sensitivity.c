#include "conclusions/sensitivity.h"

#include "conclusions/divergence.h"
#include "conclusions/study_causes.h"
#include "conclusions/study_words.h"

#include <inttypes.h>
#include <string.h>

static rt_phrase what_was_varied(const rt_study_result *study) {
    return rt_movers_in_words(study, study->document.varied, "or");
}

static rt_phrase shuffles_in_words(const rt_study_result *s) {
    if (s->document.at_ranks)
        return rt_phrase_of("%s of the errors that are forecast for %s",
                            rt_counted(s->variations, "draw").text,
                            rt_forecast_tree_names[s->tree]);
    return rt_counted(s->variations, "random order");
}

/* "with exact sums and with 8 random orders, and on 2, 4 and 8 ranks". */
static rt_phrase runs_in_words(const rt_study_result *s) {
    rt_choices varied = s->document.varied;
    rt_phrase words = {""};
    if (varied & RT_CHOICE(RT_ORDER))
        words = rt_phrase_of("with exact sums and with %s", shuffles_in_words(s).text);
    if (varied & RT_CHOICE(RT_LOCAL))
        rt_phrase_list(&words, rt_phrase_of("with %s of a loop's errors",
                                            rt_counted(s->variations, "draw").text)
                                   .text);
    if (varied & RT_CHOICE(RT_RANKS))
        rt_phrase_list(&words, rt_phrase_of("on %s", rt_counts_in_words(s, RT_RANKS).text).text);
    if (varied & RT_CHOICE(RT_THREADS))
        rt_phrase_list(&words,
                       rt_phrase_of("with %s", rt_counts_in_words(s, RT_THREADS).text).text);
    return words;
}

/* --at-ranks reads like a run on that many ranks, so its verdict must say that it is none. */
static const char *what_a_forecast_leaves_out(const rt_sensitivity_result *r) {
    if (!r->at_ranks || !(r->varied & RT_CHOICE(RT_ORDER)))
        return "";
    return "; that leaves out the ranks' own loops and the split of the work, which a real run "
           "there "
           "would change too";
}

/* The end of a verdict that would otherwise promise too much. It is empty if all sums were varied.
 */
static rt_phrase what_was_not_varied(const rt_sensitivity_result *r) {
    static const char objects[] = "mpi4py's lower-case reductions of objects, such as allreduce,";
    if (!(r->varied & ~RT_SPLITTING_MOVERS))
        return (rt_phrase){""};
    if (!(r->unreplaced_calls > 0))
        return r->mpi4py_objects ? rt_phrase_of(", but %s were not varied", objects)
                                 : (rt_phrase){""};
    rt_phrase calls = rt_phrase_of("%.0f of its %.0f sums", r->unreplaced_calls,
                                   r->unreplaced_calls + r->replaced_calls);
    return rt_phrase_of(", but %s%s%s could not be varied", calls.text,
                        r->mpi4py_objects ? " and " : "", r->mpi4py_objects ? objects : "");
}

/* "3 of 40 values, and the file field.npy". */
static rt_phrase what_moved(const rt_study_result *study) {
    const rt_sensitivity_result *r = &study->document;
    size_t files;
    rt_phrase names = rt_files_with(study, RT_SENSITIVE, &files);
    rt_phrase moved = {""};
    if (r->sensitive_values > 0)
        moved = rt_phrase_of("%" PRIu64 " of %s%s", r->sensitive_values,
                             rt_counted(r->values_compared, rt_noun_for_values(study)).text,
                             files ? ", and " : "");
    if (files > 0)
        rt_phrase_append(&moved, "the file%s %s", rt_plural(files), names.text);
    return moved;
}

/* The table starts with the results that moved, so without --watch the first is the one to name. */
static const rt_watched_value *least_stable(const rt_study_result *study, rt_choices movers) {
    const rt_watched_value *found = NULL;
    for (size_t i = 0; i < study->document.results.count; i++) {
        const rt_watched_value *v = &study->document.results.items[i];
        if (v->verdict != RT_SENSITIVE || v->within_tolerance || !(v->moved_by & movers))
            continue;
        if (!found || (study->has_patterns && v->relative_move > found->relative_move))
            found = v;
    }
    return found;
}

static void say_that_rounding_moved_it(const rt_study_result *study, rt_conclusion *c) {
    const rt_watched_value *worst = least_stable(study, study->movers);
    c->verdict = rt_phrase_of("The result depends on %s%s.",
                              rt_movers_in_words(study, study->movers, "and").text,
                              what_a_forecast_leaves_out(&study->document));
    rt_explain(c, "That changes %s.", what_moved(study).text);
    if (worst && worst->printed_digits > 0)
        rt_explain(c, "'%.80s' keeps %.0f of its %s under what was varied.", worst->name,
                   worst->stable_digits, rt_counted(worst->printed_digits, "printed digit").text);
}

/* "'energy' keeps 2 digits across 2, 4 and 8 ranks." */
static rt_phrase digits_across_splits(const rt_study_result *study) {
    const rt_watched_value *worst = least_stable(study, RT_SPLITTING_MOVERS);
    rt_choices movers = worst ? worst->moved_by : study->movers;
    rt_phrase splits = {""};
    if (movers & RT_CHOICE(RT_RANKS))
        splits = rt_counts_in_words(study, RT_RANKS);
    if (movers & RT_CHOICE(RT_THREADS))
        rt_phrase_append(&splits, "%s%s", splits.text[0] ? ", and " : "",
                         rt_counts_in_words(study, RT_THREADS).text);
    if (!worst)
        return rt_phrase_of("The job's files change across %s.", splits.text);
    if (worst->printed_digits == 0 || worst->spread == 0)
        return rt_phrase_of("'%.80s' changes across %s.", worst->name, splits.text);
    return rt_phrase_of("'%.80s' keeps %s across %s.", worst->name,
                        rt_counted((uint64_t)worst->stable_digits, "digit").text, splits.text);
}

static void explain_with(const rt_conclusion *more, rt_conclusion *c) {
    rt_explain(c, "%s", more->verdict.text);
    rt_explain(c, "%s", more->explanation.text);
    if (more->next_step.text[0])
        c->next_step = more->next_step;
}

/* A sign of a bug is the more urgent news, so it goes before the digits. */
static void say_that_the_split_moved_it(const rt_study_result *study, rt_conclusion *c) {
    if (!rt_tells_divergence(study)) {
        c->verdict = digits_across_splits(study);
    } else if (study->document.divergence->kind == RT_BEYOND_ROUNDING) {
        *c = rt_conclude_parting(study);
        rt_explain(c, "%s", digits_across_splits(study).text);
    } else {
        rt_conclusion parting = rt_conclude_parting(study);
        c->verdict = digits_across_splits(study);
        explain_with(&parting, c);
    }
    rt_explain(c, "In all, %s changed.", what_moved(study).text);
    rt_choices others = study->movers & ~(RT_SPLITTING_MOVERS | RT_CHOICE(RT_RERUN));
    if (others)
        rt_explain(c, "The result also depends on %s.",
                   rt_movers_in_words(study, others, "and").text);
}

static bool moves_with_the_split(const rt_study_result *study) {
    return study->answer == RT_MOVED && study->movers & RT_SPLITTING_MOVERS;
}

static const char *what_was_compared(const rt_study_result *study) {
    size_t files_set_aside;
    rt_files_with(study, RT_VARIES_ANYWAY, &files_set_aside);
    bool is_whole = files_set_aside == 0 && study->document.varying_values == 0;
    if (study->has_patterns || study->has_watched_file)
        return is_whole ? "What was watched" : "The repeatable part of what was watched";
    return is_whole ? "The job's output" : "The repeatable part of the job's output";
}

static void say_that_it_held_still(const rt_study_result *study, rt_conclusion *c) {
    const rt_sensitivity_result *r = &study->document;
    size_t files;
    rt_files_with(study, RT_UNAFFECTED, &files);
    c->verdict = rt_phrase_of("%s does not depend on %s%s%s.", what_was_compared(study),
                              what_was_varied(study).text, what_was_not_varied(r).text,
                              what_a_forecast_leaves_out(r));
    uint64_t steady = r->values_compared - r->varying_values;
    rt_phrase same = steady ? rt_counted(steady, rt_noun_for_values(study)) : (rt_phrase){""};
    if (files > 0)
        rt_phrase_append(&same, "%s%s", steady ? " and " : "", rt_counted(files, "file").text);
    rt_explain(c, "%s stayed the same, in every printed digit, %s.", same.text,
               runs_in_words(study).text);
}

/* "fails with status 3 under shuffle:1 and shuffle:4", for the runs that ended as the first failure
 * did. */
static rt_phrase failures_in_words(const rt_sensitivity_result *r) {
    const rt_logged_run *first = r->failures.items;
    const char *names[RT_MOST_NAMED] = {0};
    size_t alike = 0;
    for (const rt_logged_run *run = first; run < first + r->failures.count; run++)
        if (run->hung == first->hung && (run->hung || run->status == first->status) &&
            alike++ < RT_MOST_NAMED)
            names[alike - 1] = run->name;
    rt_phrase words = first->hung ? rt_phrase_of("hangs")
                                  : rt_phrase_of("fails with status %" PRIu64, first->status);
    rt_phrase_append(&words, " under %s", rt_names_in_words(names, alike).text);
    if (alike < r->failures.count)
        rt_phrase_append(&words, ", and in other ways in %s",
                         rt_counted(r->failures.count - alike, "more run").text);
    return words;
}

static rt_phrase where_failure_is_explained(const rt_sensitivity_result *r) {
    return rt_phrase_of("%.400s/stderr may say whether the job or its launcher is the cause.",
                        r->failures.items->folder);
}

static const char *what_the_second_run_did(rt_start start) {
    switch (start) {
    case RT_MAKES_OTHER_REDUCTIONS: return "made other reductions than the first";
    case RT_FAILS_THE_SECOND_TIME: return "failed, though the first had ended well";
    case RT_TAKES_ANOTHER_COURSE:
    case RT_STARTS_ALIKE: break;
    }
    return "took another course than the first";
}

static void say_that_runs_start_apart(const rt_study_result *study, rt_conclusion *c) {
    c->verdict = rt_phrase_of("Cannot tell: the runs do not start alike.");
    rt_explain(c, "The second plain run %s, probably because of %s, which the first run wrote.",
               what_the_second_run_did(study->start),
               rt_texts_in_words(&study->document.state_files).text);
    if (study->state_is_shared) {
        c->next_step = rt_phrase_of(
            "That lies outside this folder or behind a link, where --fresh makes no copy. "
            "Have the job write into the folder itself, or reset its files with --before.");
        return;
    }
    c->next_step = rt_phrase_of(
        "The command below gives each run its own copy of this folder%s.",
        study->created_files.count > 0 ? ", without the files that the first run made" : "");
}

static void say_that_sums_were_not_varied(const rt_study_result *study, rt_conclusion *c) {
    const rt_sensitivity_result *r = &study->document;
    if (study->answer == RT_NO_SUM_REPLACED) {
        c->verdict = rt_phrase_of("Cannot tell: the job made no MPI sum that could be varied.");
        if (r->mpi4py_objects)
            c->next_step =
                rt_phrase_of("mpi4py's lower-case reductions of objects are out of sight; "
                             "use Allreduce on NumPy arrays.");
        else if (r->unreplaced_calls > 0)
            c->next_step = rt_phrase_of(
                "roundtree report %.400s says what its %s are.",
                rt_shell_word(rt_phrase_of("%s/audit", r->run_log.items->folder).text).text,
                rt_counted((uint64_t)r->unreplaced_calls, "other sum").text);
    } else if (r->at_ranks || r->local) {
        c->verdict = rt_phrase_of("Cannot tell: a sum on one rank shows nothing of larger jobs.");
        c->next_step = rt_phrase_of("Launch 2 ranks or more.");
    } else {
        c->verdict = rt_phrase_of(
            "Cannot tell: no sum had over 2 ranks, and 1 or 2 ranks have only one order.");
        c->next_step = rt_phrase_of("Launch 3 or more, or use --ranks, --local or --at-ranks.");
    }
}

static rt_phrase appended_files(const rt_sensitivity_result *r) {
    const char *names[RT_MOST_NAMED] = {0};
    size_t count = 0;
    for (size_t i = 0; i < r->files.count; i++)
        if (r->files.items[i].appended && count++ < RT_MOST_NAMED)
            names[count - 1] = r->files.items[i].name;
    return rt_names_in_words(names, count);
}

static rt_phrase cure_for_varying_results(const rt_study_result *study) {
    const rt_sensitivity_result *r = &study->document;
    if (study->wandering.causes && rt_plain_runs_jump(study))
        return rt_phrase_of("That remedy may only hide a race, so find the cause first.");
    if (study->wandering.causes)
        return rt_phrase_of("The last command below runs the job so that it repeats.");
    if (r->varying_values == 0 && !study->terms_vary)
        return rt_phrase_of(
            "If its files hold a time stamp, have the job write its results as text or .npy too.");
    return rt_phrase_of("Fix the job's random seeds%s.",
                        study->wandering.name ? " first" : ", and try it with one thread");
}

static void say_answer(const rt_study_result *study, rt_conclusion *c) {
    const rt_sensitivity_result *r = &study->document;
    switch (study->answer) {
    case RT_STEADY: say_that_it_held_still(study, c); break;
    case RT_MOVED:
        if (moves_with_the_split(study))
            say_that_the_split_moved_it(study, c);
        else
            say_that_rounding_moved_it(study, c);
        break;
    case RT_MOVED_WITHIN_TOLERANCE:
        c->verdict = rt_phrase_of("Nothing moves by more than its tolerance with %s%s%s.",
                                  what_was_varied(study).text, what_was_not_varied(r).text,
                                  what_a_forecast_leaves_out(r));
        if (what_moved(study).text[0])
            rt_explain(c, "Smaller moves show in %s.", what_moved(study).text);
        break;
    case RT_ORDER_BREAKS_IT:
        c->verdict = rt_phrase_of("The job %s, though it runs well with the library's sums.",
                                  failures_in_words(r).text);
        if (what_moved(study).text[0])
            rt_explain(c, "In the runs that ended well, the sums change %s.",
                       what_moved(study).text);
        break;
    case RT_RUNS_START_APART: say_that_runs_start_apart(study, c); break;
    case RT_CHANGED_WHILE_INTERRUPTED:
        c->verdict = rt_phrase_of(
            "Cannot tell: plain runs give other results than before the interruption.");
        rt_explain(c, "An input or a variable of the environment has probably changed.");
        c->next_step = rt_phrase_of("Give the same command again, for a new study.");
        break;
    case RT_FAILS_BY_CHANCE:
        c->verdict = rt_phrase_of("Cannot tell: the job sometimes fails, whatever its sums are.");
        rt_explain(c, "Of two runs with the same command, only one ended well.");
        c->next_step = rt_phrase_of("--details lists the runs, with the folders of their output.");
        break;
    case RT_FAILS_ON_ANOTHER_SPLIT:
        c->verdict = rt_phrase_of("Cannot tell: the job %s, though the baseline runs well.",
                                  failures_in_words(r).text);
        c->next_step = where_failure_is_explained(r);
        break;
    case RT_NO_SUM_REPLACED:
    case RT_TOO_FEW_RANKS: say_that_sums_were_not_varied(study, c); break;
    case RT_SUMS_PART:
        *c = rt_conclude_parting(study);
        rt_explain(c, "No value that the job prints or writes shows it.");
        break;
    case RT_RESULTS_ARE_APPENDED:
        c->verdict =
            rt_phrase_of("Cannot tell: each run adds its results to %s.", appended_files(r).text);
        c->next_step =
            rt_phrase_of("With --fresh, each run gets its own copy of the files in this folder.");
        break;
    case RT_CHANGE_IS_UNPROVEN:
        c->verdict =
            rt_phrase_of("Cannot tell: some values moved, but %s did not settle whether the "
                         "sums or chance moved them.",
                         rt_counted(r->runs, "run").text);
        c->next_step =
            rt_phrase_of("Pick the results with --watch, or print more of their digits.");
        break;
    case RT_NOTHING_TO_COMPARE:
        c->verdict = rt_phrase_of("Cannot tell: the job printed and wrote no result.");
        c->next_step =
            rt_phrase_of("If it writes one elsewhere, name that file with --watch-file.");
        break;
    case RT_RESULTS_VARY_ANYWAY:
        c->verdict =
            rt_phrase_of("Cannot tell%s: the results differ even between runs with the same sums.",
                         study->wandering.causes ? " what else matters" : "");
        c->next_step = cure_for_varying_results(study);
        break;
    }
}

static void explain_what_was_set_aside(const rt_study_result *study, rt_conclusion *c) {
    rt_explain(c, "%s", rt_varying_values_in_words(study).text);
    if (study->unsteady_answer && !study->wandering.name)
        rt_explain(
            c,
            "That includes '%.80s', whose last digits differ from run to run, as threads or a "
            "self-tuning FFT can make them.",
            study->unsteady_answer);
    rt_explain(c, "%s", rt_varying_files_in_words(study).text);
    if (study->split_values > 0)
        rt_explain(
            c,
            "%s, such as '%.80s', seem%s only to describe the split of the work, and %s set aside.",
            rt_counted(study->split_values, "number").text, study->split_value,
            study->split_values == 1 ? "s" : "", study->split_values == 1 ? "was" : "were");
}

static void explain_culprits(const rt_study_result *study, rt_conclusion *c) {
    const rt_sensitivity_result *r = &study->document;
    const char *largest = r->culprits.items[0].call.name;
    const char *them = r->culprits.count == 1 ? "that site" : "those";
    if (r->culprits.count == 1)
        rt_explain(c, "The cause is %.200s.", largest);
    else
        rt_explain(c, "%zu sites cause it, most of all %.200s.", r->culprits.count, largest);
    if (r->cured == RT_YES)
        rt_explain(
            c,
            "With %s exact, the answer held still under the library's order and %s of the others.",
            them, shuffles_in_words(study).text);
    else
        rt_explain(c, "Making %s exact is no cure, as other sites move the answer too.", them);
}

/* These limit a verdict that lets a check pass. */
static void explain_limits(const rt_study_result *study, rt_conclusion *c) {
    const rt_sensitivity_result *r = &study->document;
    explain_what_was_set_aside(study, c);
    if (study->file_watch != RT_FILES_ARE_WATCHED && !study->has_patterns &&
        !study->has_watched_file)
        rt_explain(c, "The files that the job writes were not compared.");
    if (study->changed_originals.count > 0)
        rt_explain(c, "Outside the copies, %s changed too, which may not have been compared.",
                   rt_texts_in_words(&study->changed_originals).text);
    if (r->state_files.count > 0)
        rt_explain(
            c, "The job reads %s and then writes it again, so this may be the result of a restart.",
            rt_texts_in_words(&r->state_files).text);
    if (r->varied & RT_CHOICE(RT_RANKS) || *what_a_forecast_leaves_out(r))
        return;
    if (r->varied & RT_CHOICE(RT_LOCAL))
        rt_explain(c, "The loops' errors reach only the MPI sums, so this says nothing of other "
                      "rank counts.");
    else
        rt_explain(c, "The ranks' own loops were not varied, so this says nothing of their "
                      "accuracy, or of other rank counts.");
}

/* Shuffles understate what the rank count does, often by many digits. */
static rt_phrase suggest_other_ranks(const rt_study_result *study) {
    uint64_t ranks = RT_MAX(study->document.ranks, 1);
    uint64_t fewer = ranks >= 4 ? ranks / 2 : ranks + 1;
    return rt_phrase_of("Other rank counts often change far more: add --ranks %" PRIu64 ",%" PRIu64
                        ",%" PRIu64 " to try some.",
                        ranks, fewer, ranks == 1 ? 4 : 2 * ranks);
}

static rt_phrase usual_next_step(const rt_study_result *study) {
    const rt_sensitivity_result *r = &study->document;
    bool has_answer = rt_answer_passes(study->answer) || study->answer == RT_MOVED;
    bool is_rounding = rt_tells_divergence(study) && r->divergence->kind == RT_ROUNDING;
    rt_phrase step = {""};
    if (study->answer == RT_MOVED &&
        (moves_with_the_split(study) ? is_rounding : study->movers & RT_CHOICE(RT_LOCAL)))
        step = rt_phrase_of("%s ", RT_POINTER_TO_GLOBAL_SUMS);
    if ((has_answer || study->answer == RT_NO_SUM_REPLACED) && r->rank_counts.count < 2)
        rt_phrase_append(&step, "%s ", suggest_other_ranks(study).text);
    if (step.text[0])
        step.text[strlen(step.text) - 1] = '\0';
    return step;
}

/* The sums can part although the printed results do not, or do for another reason. */
static void explain_sums_besides(const rt_study_result *study, rt_conclusion *c) {
    const rt_divergence *divergence = study->document.divergence;
    if (!rt_tells_divergence(study) || moves_with_the_split(study) || study->answer == RT_SUMS_PART)
        return;
    bool matters = study->answer != RT_STEADY || divergence->kind == RT_BEYOND_ROUNDING;
    if (!matters || divergence->kind == RT_SAME_SUMS || divergence->reason == RT_NO_COMMON_SUM)
        return;
    rt_conclusion parting = rt_conclude_parting(study);
    if (study->answer == RT_STEADY)
        rt_explain(c, "The job's MPI sums do differ, though.");
    if (c->next_step.text[0])
        parting.next_step = c->next_step;
    explain_with(&parting, c);
}

rt_conclusion rt_conclude_study(const rt_study_result *study) {
    const rt_sensitivity_result *r = &study->document;
    rt_conclusion conclusion = {.verdict = {""}};
    say_answer(study, &conclusion);
    if (study->answer == RT_MOVED && r->failures.count > 0)
        rt_explain(&conclusion, "The job also %s.", failures_in_words(r).text);
    if (r->culprits.count > 0)
        explain_culprits(study, &conclusion);
    rt_explain_why_runs_wander(study, &conclusion);
    explain_sums_besides(study, &conclusion);
    if (rt_answer_passes(study->answer))
        explain_limits(study, &conclusion);
    if (study->answer == RT_RESULTS_VARY_ANYWAY && study->terms_vary && !study->wandering.name)
        rt_explain(&conclusion,
                   "What the ranks put into the sums differs in its last digits from run to "
                   "run, as it does when threads add in the order of their arrival.");
    if (!conclusion.next_step.text[0])
        conclusion.next_step = usual_next_step(study);
    return conclusion;
}
