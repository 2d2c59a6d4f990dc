#include "tune/tuning.h"

#include "base/hash.h"
#include "base/progress.h"
#include "model/accuracy.h"
#include "model/bootstrap.h"
#include "mpi/library.h"
#include "recover/extract.h"
#include "recover/fallback.h"
#include "recover/observe.h"
#include "recover/size_map.h"
#include "tune/rows.h"
#include "tune/timing.h"

/* How long the default may take over its trials; the others then get the same ones. */
#define DEFAULT_SECONDS 2.0

typedef struct tuner {
    rt_runner *runner;
    const rt_tuning *tuning;
    const rt_offer *offer;
    const rt_load *loads;
    const rt_algorithm *algorithms;
    size_t sizes, candidates;
    rt_measurement *measurements; /* [size][candidate] */
    rt_measured_size *entries;    /* the same, as results */
    rt_texts *notes;              /* on each of those */
    rt_tally *tallies;            /* the default's, and the latest candidate's */
    rt_phrase *lacks;             /* [size]: of rows */
    uint64_t *works;              /* [candidate]: a digest of what it does at the size in hand */
    size_t *twins;                /* the first candidate that does the same there */
    bool *sound;                  /* [candidate]: it passed every check on the workload itself */
    bool *allowed;                /* and would not harm the job's other reductions */
    rt_tuning_result *result;
} tuner;

static rt_measured_size *entry_of(const tuner *t, size_t size, size_t candidate) {
    return &t->entries[size * t->candidates + candidate];
}

static void tuner_clear(tuner *t) {
    for (size_t i = 0; t->entries && t->notes && i < t->sizes * t->candidates; i++) {
        rt_measured_size_clear(&t->entries[i]);
        rt_texts_clear(&t->notes[i]);
    }
    free(t->measurements);
    free(t->entries);
    free(t->notes);
    free(t->tallies);
    free(t->lacks);
    free(t->works);
    free(t->twins);
    free(t->sound);
    free(t->allowed);
}

static void summarize_load(const rt_load *load, rt_load_summary *summary) {
    const rt_call *call = &load->call;
    summary->collective = call->collective;
    summary->ranks = (uint64_t)call->ranks;
    rt_set_text(&summary->type, rt_call_type_name(call));
    summary->count = (uint64_t)call->count;
    summary->bytes = summary->count * rt_call_element_bytes(call);
    summary->calls = load->calls;
    summary->in_place = call->in_place;
    if (call->collective == RT_REDUCE)
        summary->root = call->root;
}

static bool promises_exactness(const rt_measured_size *entry) {
    return entry->recovered.correctly_rounded != RT_UNSET;
}

static rt_status measure_error(tuner *t, size_t size, size_t candidate,
                               const rt_experiment *experiment, uint64_t *trials) {
    const rt_call *call = &t->loads[size].call;
    rt_measurement *measurement = &t->measurements[size * t->candidates + candidate];
    rt_tally *tally = memset(&t->tallies[candidate > 0], 0, sizeof *tally);
    bool may_stop =
        candidate == 0 && experiment->trials == 0 && experiment->inputs->law != RT_RECORDED;
    RT_SCOPED_RECOVERY recovery = {0};
    RT_TRY(rt_runner_select(t->runner, call->collective, &t->algorithms[candidate]));
    RT_TRY(rt_recover(t->runner, call, t->tuning->method, &recovery));
    RT_TRY(t->loads[size].inputs
               ? rt_observe_rows(t->runner, &t->loads[size], experiment, recovery.forest, tally)
               : rt_observe(t->runner, call, experiment, recovery.forest, *trials,
                            may_stop ? DEFAULT_SECONDS : 0, tally));
    if (candidate == 0)
        t->lacks[size] = rt_lack_of_rows(&t->loads[size], t->tuning->is_audited, tally);
    RT_TRY(rt_reconsider(t->runner, call, tally, &recovery));
    if (may_stop)
        *trials = RT_MIN(*trials, tally->trials + tally->nan_trials + tally->infinite_trials);

    rt_measured_size *entry = entry_of(t, size, candidate);
    rt_accuracy accuracy;
    RT_TRY(rt_assess(&(rt_evidence){experiment, recovery.forest, (size_t)call->ranks, tally, tally},
                     &accuracy));
    accuracy.predicted_rms = accuracy.nu_calibrated = NAN; /* no independent sample was drawn */
    accuracy.caveats &= RT_CAVEAT_NOT_FINITE;
    rt_texts *notes = &t->notes[size * t->candidates + candidate];
    entry->leaves = rt_call_leaves(call);
    RT_TRY(rt_summarize_recovery(call, &recovery, &entry->recovered, notes));
    rt_summarize_accuracy(experiment, &accuracy, entry->recovered.forest.threshold,
                          &entry->accuracy, notes);
    if (recovery.forest)
        rt_set_text(&entry->newick, rt_first_tree(&entry->recovered.forest));

    *measurement = (rt_measurement){
        .eligible = recovery.verdict <= RT_UNRESOLVED,
        .rms = accuracy.measured_rms,
        .ratio_interval = {NAN, NAN},
        .collective_share = pow(accuracy.measured_collective_rms / accuracy.measured_rms, 2),
        .too_few_rows = t->lacks[size].text[0]};
    if (measurement->too_few_rows)
        return RT_OK;
    double usual = t->measurements[size * t->candidates].rms;
    double ratio = measurement->rms == usual ? 1 : measurement->rms / usual;
    if (usual > 0)
        rt_paired_ratio_interval(tally, &t->tallies[0], experiment->seed,
                                 measurement->ratio_interval);
    entry->error_ratio = ratio;
    rt_set_interval(entry->error_ratio_interval, measurement->ratio_interval);
    return RT_OK;
}

/* Algorithms of the library are twins if every rank makes the same additions, of as many elements.
 * MPICH may trace one algorithm and sum with another, so there it takes a fallback. */
static rt_status find_twin(tuner *t, size_t size, size_t candidate, rt_survey *survey) {
    rt_measured_size *entry = entry_of(t, size, candidate);
    const rt_algorithm *algorithm = &t->algorithms[candidate];
    uint64_t *work = &t->works[candidate];
    t->twins[candidate] = candidate;
    *work = 0;
    if (algorithm->provider != RT_BY_LIBRARY)
        return RT_OK;
    if (entry->recovered.verdict == RT_VERIFIED) {
        RT_TRY(rt_trace_signature(t->runner, survey->call, 0, RT_WITH_VOLUME, work));
        *work = rt_hash_text(*work, entry->newick ? entry->newick : "");
    }
    RT_SCOPED_RECORD(rt_findings, on_forcing); /* the fields say it, for each size */
    RT_TRY(rt_check_forcing(survey, algorithm, &entry->forcing, &on_forcing.notes));
    if (*work == 0 || (rt_built_for == RT_MPICH && entry->forcing.forced_ran != RT_NO))
        return RT_OK;
    for (t->twins[candidate] = 0; t->works[t->twins[candidate]] != *work;)
        t->twins[candidate]++;
    if (t->twins[candidate] < candidate)
        rt_set_text(&entry->same_as, t->algorithms[t->twins[candidate]].name);
    return RT_OK;
}

static rt_status measure_size(tuner *t, size_t size) {
    const rt_load *load = &t->loads[size];
    rt_experiment experiment = *t->tuning->experiment;
    experiment.format = load->call.format;
    experiment.inputs = load->inputs ? load->inputs : experiment.inputs;
    uint64_t trials = rt_planned_trials(&experiment, (size_t)load->call.ranks);
    rt_measurement *measurements = &t->measurements[size * t->candidates];
    rt_survey survey = {.runner = t->runner, .call = &load->call, .offer = t->offer};
    RT_TRY(rt_runner_share_inputs(t->runner, &experiment));
    for (size_t i = 0; i < t->candidates; i++) {
        rt_progress_task("size %zu of %zu: %s", size + 1, t->sizes, t->algorithms[i].name);
        *entry_of(t, size, i) = rt_measured_size_blank();
        summarize_load(load, &entry_of(t, size, i)->load);
        RT_TRY_AT(t->algorithms[i].name, measure_error(t, size, i, &experiment, &trials));
        RT_TRY_AT(t->algorithms[i].name, find_twin(t, size, i, &survey));
    }
    RT_TRY(rt_time_algorithms(t->runner, &load->call, t->algorithms, t->twins, t->candidates,
                              measurements));
    for (size_t i = 0; i < t->candidates; i++) {
        rt_measured_size *entry = entry_of(t, size, i);
        rt_set_text(&entry->name, t->algorithms[i].name);
        entry->latency = measurements[i].seconds;
        rt_set_interval(entry->latency_interval, measurements[i].seconds_interval);
        entry->time_ratio = measurements[i].seconds / measurements[0].seconds;
        entry->pareto = rt_flag_of(rt_is_on_front(measurements, t->candidates, i));
    }
    return RT_OK;
}

static bool has_one_tree_throughout(const tuner *t, size_t candidate) {
    const char *first = rt_first_tree(&entry_of(t, 0, candidate)->recovered.forest);
    bool same = true;
    for (size_t size = 0; size < t->sizes; size++) {
        const rt_recovered *found = &entry_of(t, size, candidate)->recovered;
        same &= found->verdict == RT_VERIFIED && found->forest.distinct_trees <= 1 &&
                strcmp(rt_first_tree(&found->forest), first) == 0;
    }
    return same;
}

/* The measured sizes may all be too short to show a second tree. */
static rt_status check_reproducible(tuner *t, size_t candidate, bool *holds) {
    const rt_call *call = &t->loads[0].call;
    RT_SCOPED_RECOVERY recovery = {0};
    RT_SCOPED_RECORD(rt_analyzed, lengths);
    *holds = has_one_tree_throughout(t, candidate);
    if (!*holds || promises_exactness(entry_of(t, 0, candidate)))
        return RT_OK;
    RT_TRY(rt_runner_select(t->runner, call->collective, &t->algorithms[candidate]));
    RT_TRY(rt_recover_quickly(t->runner, call, t->tuning->method, &recovery));
    if (recovery.forest)
        RT_TRY(rt_try_other_counts(t->runner, call, recovery.forest, rt_long_count(call),
                                   &lengths.counts_tried, &lengths.other_tree_counts));
    *holds = recovery.forest && lengths.other_tree_counts.count == 0;
    return RT_OK;
}

/* A rule applies to every op and root, so it is tried with one that does not commute. */
static rt_status check_order(tuner *t, size_t candidate, bool *kept) {
    rt_call call = t->loads[0].call;
    call.in_place = false;
    RT_TRY(rt_runner_select(t->runner, call.collective, &t->algorithms[candidate]));
    const int counts[] = {1, rt_long_count(&call)};
    const int roots[] = {0, call.ranks / 2, call.ranks - 1};
    *kept = true;
    for (size_t i = 0;
         i < RT_LENGTH(counts) * (call.collective == RT_REDUCE ? RT_LENGTH(roots) : 1) && *kept;
         i++) {
        call.count = counts[i % 2];
        call.root = call.reader = roots[i / 2];
        RT_TRY(rt_check_rank_order(t->runner, &call, kept));
    }
    return RT_OK;
}

/* Groups of loads with other ranks or collectives share an algorithm's result. */
static rt_status find_result(tuner *t, size_t candidate, rt_tuned **result) {
    for (size_t i = 0; i < t->result->results.count; i++) {
        *result = &t->result->results.items[i];
        if (strcmp((*result)->name, t->algorithms[candidate].name) == 0)
            return RT_OK;
    }
    RT_TRY(RT_APPEND_RECORD(rt_tuned, t->result->results, *result));
    rt_set_text(&(*result)->name, t->algorithms[candidate].name);
    return rt_records_status();
}

static rt_status add_to_result(tuner *t, size_t candidate, rt_tuned *result) {
    for (size_t size = 0; size < t->sizes; size++) {
        rt_measured_size *entry = entry_of(t, size, candidate);
        rt_measured_size *copy;
        rt_add_notes(&result->notes, &t->notes[size * t->candidates + candidate]);
        if (!t->measurements[size * t->candidates + candidate].eligible)
            rt_add_note(&result->notes, "Ruled out as %s.",
                        rt_verdict_names[entry->recovered.verdict]);
        RT_TRY(RT_APPEND_RECORD(rt_measured_size, result->sizes, copy));
        RT_TRY(rt_record_copy(rt_measured_size_schema(), entry, copy));
        rt_drop_trees(&entry->recovered.forest);
    }
    return RT_OK;
}

/* A candidate that is unsound at one size is not trusted at any. */
static rt_status screen(tuner *t, size_t candidate, rt_tuned *result) {
    bool *sound = &t->sound[candidate];
    *sound = true;
    if (t->tuning->reproducible) {
        RT_TRY(check_reproducible(t, candidate, sound));
        result->reproducible = rt_flag_of(*sound);
        if (!*sound)
            rt_add_note(
                &result->notes,
                "Ruled out by --reproducible: its tree changes with the size or the position.");
    }
    for (size_t size = 0; size < t->sizes; size++)
        *sound &= t->measurements[size * t->candidates + candidate].eligible;
    return RT_OK;
}

/* A setting reaches every reduction, so one that fails some `kind` needs a job without them. */
static void withhold_unless_absent(tuner *t, size_t candidate, rt_tuned *result,
                                   rt_presence presence, const char *fault, const char *kind,
                                   const char *flag) {
    if (presence == RT_ABSENT)
        return;
    t->allowed[candidate] = false;
    if (presence == RT_PRESENT)
        rt_add_note(&result->notes,
                    "Withheld: it %s %s, and the audit shows that the job has some. Only a job "
                    "without them can use it.",
                    fault, kind);
    else
        rt_add_note(
            &result->notes,
            "Withheld: it %s %s, and nothing shows that the job has none. If it has none, tune "
            "from a new and complete audit, or pass %s.",
            fault, kind, flag);
}

/* Whether the settings leave han in charge of the other calls. */
static bool keeps_han(const tuner *t) {
    return strcmp(t->offer->component.name, "han") == 0 && rt_han_takes_rules(t->tuning->release);
}

static rt_status screen_setting(tuner *t, size_t candidate, rt_tuned *result) {
    const rt_tuning *tuning = t->tuning;
    const char *name = rt_after_prefix(t->algorithms[candidate].name, "library:");
    t->allowed[candidate] = t->sound[candidate];
    if (!t->sound[candidate] || !name)
        return RT_OK;
    bool keeps_order;
    RT_TRY(check_order(t, candidate, &keeps_order));
    if (!keeps_order)
        withhold_unless_absent(t, candidate, result, tuning->non_commutative_ops,
                               "gives wrong results for", "non-commutative ops",
                               "--commutative-only");
    rt_soundness on_types =
        rt_soundness_on_derived_types(tuning->release, t->loads[0].call.collective, name);
    if (on_types != RT_SOUND)
        withhold_unless_absent(t, candidate, result, tuning->derived_types,
                               on_types == RT_FAULTY ? "can corrupt memory on"
                                                     : "is untested in this release on",
                               "derived datatypes", "--predefined-types-only");
    if (keeps_han(t) ? strcmp(name, "nonoverlapping") == 0
                     : t->algorithms[candidate].index >= RT_HAN_VALUES) {
        t->allowed[candidate] = false;
        rt_add_note(
            &result->notes, "Withheld: %s.",
            keeps_han(t)
                ? "it calls a reduce, which under the settings han would serve with another tree"
                : "han's rules are untested in this release");
    }
    for (size_t size = 0; size < t->sizes; size++) {
        rt_measured_size *entry = entry_of(t, size, candidate);
        entry->safe_for_non_commutative_ops = rt_flag_of(keeps_order);
        if (on_types != RT_UNTESTED)
            entry->safe_for_derived_types = rt_flag_of(on_types == RT_SOUND);
        entry->withheld = rt_flag_of(!t->allowed[candidate]);
    }
    return RT_OK;
}

static rt_decision decide(const tuner *t, size_t size, const bool *allowed, bool all_sizes) {
    rt_contest contest = {all_sizes ? t->measurements : t->measurements + size * t->candidates,
                          all_sizes ? t->sizes : 1, t->candidates, allowed};
    return rt_decide(&contest, t->tuning->goal);
}

static rt_status add_setting(const tuner *t, size_t size, size_t candidate, rt_size_decision *row) {
    const rt_algorithm *algorithm = &t->algorithms[candidate];
    rt_collective collective = t->loads[size].call.collective;
    const rt_measured_size *entry = entry_of(t, size, candidate);
    RT_TRY(RT_NEW_RECORD(rt_setting, row->setting));
    rt_setting *setting = row->setting;
    const rt_library_algorithms *offered = &t->offer->algorithms;
    bool is_tree = strcmp(algorithm->forced, "tree") == 0;
    rt_set_text(&setting->algorithm, algorithm->forced);
    if (entry->forcing.component)
        rt_set_text(&setting->component, entry->forcing.component);
    setting->forced_ran = entry->forcing.forced_ran;
    for (size_t i = 0; i < offered->count; i++)
        if (offered->items[i].value == algorithm->index)
            rt_set_text(&setting->variable, offered->items[i].variable);
    setting->value = (uint64_t)algorithm->index % RT_HAN_VALUES;
    setting->fanout =
        (uint64_t)rt_library_parameter(collective, rt_built_for != RT_MPICH ? "chain_fanout"
                                                   : is_tree                ? "TREE_KVAL"
                                                                            : "RECEXCH_KVAL");
    setting->segment_bytes = (uint64_t)rt_library_parameter(
        collective, rt_built_for != RT_MPICH ? "segmentsize" : "TREE_PIPELINE_CHUNK_SIZE");
    setting->tree_type = is_tree ? (uint64_t)rt_library_parameter(collective, "TREE_TYPE") : 0;
    if (entry->newick)
        rt_set_text(&setting->newick, entry->newick);
    setting->error_ratio = entry->error_ratio;
    rt_set_text(&row->library_choice, algorithm->name);
    return RT_OK;
}

static rt_status add_front(tuner *t, size_t size, size_t choice) {
    for (size_t i = 0; i < t->candidates; i++) {
        rt_measured_size *copy;
        if (i != 0 && i != choice && entry_of(t, size, i)->pareto != RT_YES)
            continue;
        RT_TRY(RT_APPEND_RECORD(rt_measured_size, t->result->front, copy));
        RT_TRY(rt_record_copy(rt_measured_size_schema(), entry_of(t, size, i), copy));
    }
    return RT_OK;
}

static rt_status add_decision(tuner *t, size_t size, const bool *settable) {
    const rt_tuning *tuning = t->tuning;
    rt_decision best = decide(t, size, t->allowed, tuning->reproducible);
    rt_decision in_library = decide(t, size, settable, tuning->reproducible || tuning->one_setting);
    rt_size_decision *row;
    RT_TRY(RT_APPEND_RECORD(rt_size_decision, t->result->decisions, row));
    summarize_load(&t->loads[size], &row->load);
    row->outcome = best.outcome;
    if (best.outcome != RT_NONE_ELIGIBLE) {
        const rt_measured_size *entry = entry_of(t, size, best.candidate);
        rt_set_text(best.outcome == RT_UNMET ? &row->nearest : &row->choice,
                    t->algorithms[best.candidate].name);
        row->time_ratio = entry->time_ratio;
        row->error_ratio = entry->error_ratio;
        if (best.candidate != 0)
            rt_set_interval(row->error_ratio_interval, entry->error_ratio_interval);
    }
    if (t->lacks[size].text[0])
        rt_set_text(&row->too_few_rows, t->lacks[size].text);
    if (t->offer->component.name[0])
        rt_set_text(&row->component, t->offer->component.name);
    row->recorded_rows = t->loads[size].rows.count;
    rt_decision regardless = decide(t, size, t->sound, tuning->reproducible);
    row->better_withheld = regardless.outcome == RT_SWITCH && !t->allowed[regardless.candidate];
    if (t->loads[size].inputs)
        rt_set_text(&row->rows_from, t->loads[size].source.text);
    if (in_library.outcome == RT_SWITCH)
        RT_TRY(add_setting(t, size, in_library.candidate, row));
    const rt_measured_size *served = entry_of(t, size, row->setting ? in_library.candidate : 0);
    if (served->newick && served->recovered.verdict == RT_VERIFIED &&
        (row->setting || t->offer->is_usual || keeps_han(t)))
        rt_set_text(&row->newick, served->newick);
    return t->lacks[size].text[0] ? RT_OK : add_front(t, size, best.candidate);
}

rt_status rt_tune(rt_runner *runner, const rt_tuning *tuning, const rt_offer *offer,
                  const rt_load *loads, size_t load_count, const rt_algorithm *algorithms,
                  size_t count, rt_tuning_result *result) {
    __attribute__((cleanup(tuner_clear)))
    tuner t = {runner, tuning, offer, loads, algorithms, load_count, count, .result = result};
    RT_OWNED bool *settable = NULL;
    RT_TRY(RT_NEW(t.measurements, load_count * count));
    RT_TRY(RT_NEW(t.entries, load_count * count));
    RT_TRY(RT_NEW(t.notes, load_count * count));
    RT_TRY(RT_NEW(t.tallies, 2));
    RT_TRY(RT_NEW(t.lacks, load_count));
    RT_TRY(RT_NEW(t.works, count));
    RT_TRY(RT_NEW(t.twins, count));
    RT_TRY(RT_NEW(t.sound, count));
    RT_TRY(RT_NEW(t.allowed, count));
    RT_TRY(RT_NEW(settable, count));
    for (size_t size = 0; size < load_count; size++)
        RT_TRY(measure_size(&t, size));
    for (size_t i = 0; i < count; i++) {
        rt_tuned *tuned;
        RT_TRY(find_result(&t, i, &tuned));
        RT_TRY(screen(&t, i, tuned));
        RT_TRY(screen_setting(&t, i, tuned));
        settable[i] = t.allowed[i] && algorithms[i].provider == RT_BY_LIBRARY;
        RT_TRY(add_to_result(&t, i, tuned));
    }
    for (size_t size = 0; size < load_count; size++)
        RT_TRY(add_decision(&t, size, settable));
    return RT_OK;
}

bool rt_tuning_has_finding(const rt_tuning_result *result) {
    bool found = false;
    for (size_t i = 0; i < result->decisions.count; i++)
        found |= result->decisions.items[i].outcome >= RT_UNMET;
    for (size_t i = 0; i < result->results.count; i++) {
        const rt_tuned *tuned = &result->results.items[i];
        for (size_t size = 0; size < tuned->sizes.count; size++)
            found |= tuned->sizes.items[size].recovered.verdict == RT_WRONG_RESULT;
    }
    return found;
}
