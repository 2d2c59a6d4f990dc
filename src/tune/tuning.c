#include "tune/tuning.h"

#include "base/progress.h"
#include "model/accuracy.h"
#include "model/bootstrap.h"
#include "mpi/library.h"
#include "recover/observe.h"
#include "recover/size_map.h"
#include "report/result.h"
#include "tune/timing.h"

/* How long the default may take over its trials; the others then get the same ones. */
#define DEFAULT_SECONDS 2.0

typedef struct tuner {
    rt_runner *runner;
    const rt_tuning *tuning;
    const rt_load *loads;
    const rt_algorithm *algorithms;
    size_t sizes, candidates;
    rt_measurement *measurements; /* [size][candidate] */
    json_t *entries;              /* the same, as results */
    rt_tally *tallies;            /* the default's, and the latest candidate's */
    bool *sound;                  /* [candidate]: it passed every check on the workload itself */
    bool *allowed;                /* and would not harm the job's other reductions */
    json_t *document;
} tuner;

static json_t *entry_of(const tuner *t, size_t size, size_t candidate) {
    return json_array_get(t->entries, size * t->candidates + candidate);
}

static json_t *describe_load(const rt_load *load) {
    const rt_call *call = &load->call;
    json_t *row =
        json_pack("{ss si ss si sI}", "collective", rt_collective_names[call->collective], "ranks",
                  call->ranks, "type", rt_call_type_name(call), "count", call->count, "bytes",
                  call->count * (json_int_t)rt_call_element_bytes(call));
    rt_put_number(row, "calls", load->calls);
    if (call->collective == RT_REDUCE)
        rt_put_count(row, "root", (uint64_t)call->root);
    return row;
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
    RT_TRY(rt_observe(t->runner, call, experiment, recovery.forest, *trials,
                      may_stop ? DEFAULT_SECONDS : 0, tally));
    RT_TRY(rt_reconsider(t->runner, call, tally, &recovery));
    if (may_stop)
        *trials = RT_MIN(*trials, tally->trials + tally->nan_trials + tally->infinite_trials);

    json_t *entry = entry_of(t, size, candidate);
    rt_accuracy accuracy;
    RT_TRY(rt_assess(&(rt_evidence){experiment, recovery.forest, (size_t)call->ranks, tally, tally},
                     &accuracy));
    accuracy.predicted_rms = accuracy.nu_calibrated = NAN; /* no independent sample was drawn */
    accuracy.caveats &= RT_CAVEAT_NOT_FINITE;
    RT_TRY(rt_describe_recovery(entry, call, &recovery));
    rt_describe_accuracy(entry, experiment, &accuracy);
    if (recovery.forest)
        rt_put_text(entry, "newick", rt_first_newick(entry));

    *measurement = (rt_measurement){
        .eligible = recovery.verdict <= RT_UNRESOLVED,
        .rms = accuracy.measured_rms,
        .ratio_interval = {NAN, NAN},
        .collective_share = pow(accuracy.measured_collective_rms / accuracy.measured_rms, 2)};
    double usual = t->measurements[size * t->candidates].rms;
    double ratio = measurement->rms == usual ? 1 : measurement->rms / usual;
    if (tally->trials >= RT_LEAST_ROWS && usual > 0)
        rt_paired_ratio_interval(tally, &t->tallies[0], experiment->seed,
                                 measurement->ratio_interval);
    else if (rt_get(entry,
                    "correctly_rounded")) /* never worse on any row, so it needs no statistics */
        measurement->ratio_interval[0] = measurement->ratio_interval[1] = ratio;
    rt_put_number(entry, "error_ratio", ratio);
    rt_put_interval(entry, "error_ratio_interval", measurement->ratio_interval);
    return RT_OK;
}

static rt_status measure_size(tuner *t, size_t size) {
    const rt_load *load = &t->loads[size];
    rt_experiment experiment = *t->tuning->experiment;
    experiment.format = load->call.format;
    experiment.inputs = load->inputs ? load->inputs : experiment.inputs;
    uint64_t trials = rt_planned_trials(&experiment, (size_t)load->call.ranks);
    rt_measurement *measurements = &t->measurements[size * t->candidates];
    RT_TRY(rt_runner_share_inputs(t->runner, &experiment));
    for (size_t i = 0; i < t->candidates; i++) {
        rt_progress_task("size %zu of %zu: %s", size + 1, t->sizes, t->algorithms[i].name);
        json_array_append_new(t->entries, describe_load(load));
        RT_TRY_AT(t->algorithms[i].name, measure_error(t, size, i, &experiment, &trials));
    }
    RT_TRY(rt_time_algorithms(t->runner, &load->call, t->algorithms, t->candidates, measurements));
    for (size_t i = 0; i < t->candidates; i++) {
        json_t *entry = entry_of(t, size, i);
        rt_put_text(entry, "name", t->algorithms[i].name);
        rt_put_number(entry, "latency", measurements[i].seconds);
        rt_put_interval(entry, "latency_interval", measurements[i].seconds_interval);
        rt_put_number(entry, "time_ratio", measurements[i].seconds / measurements[0].seconds);
        rt_put_flag(entry, "pareto", rt_is_on_front(measurements, t->candidates, i));
    }
    return RT_OK;
}

static bool has_one_tree_throughout(const tuner *t, size_t candidate) {
    bool same = true;
    for (size_t size = 0; size < t->sizes; size++) {
        const json_t *entry = entry_of(t, size, candidate);
        same &= rt_text_is(entry, "verdict", "verified") &&
                !(rt_get_number(entry, "distinct_trees") > 1) &&
                rt_text_is(entry, "newick", rt_get_text(entry_of(t, 0, candidate), "newick"));
    }
    return same;
}

/* The measured sizes may all be too short to show a second tree. */
static rt_status check_reproducible(tuner *t, size_t candidate, bool *holds) {
    const rt_call *call = &t->loads[0].call;
    RT_SCOPED_RECOVERY recovery = {0};
    int other_count = 0;
    *holds = has_one_tree_throughout(t, candidate);
    if (!*holds || rt_get(entry_of(t, 0, candidate), "correctly_rounded"))
        return RT_OK;
    RT_TRY(rt_runner_select(t->runner, call->collective, &t->algorithms[candidate]));
    RT_TRY(rt_recover_quickly(t->runner, call, t->tuning->method, &recovery));
    if (recovery.forest)
        RT_TRY(rt_find_other_length(t->runner, call, recovery.forest, &other_count));
    *holds = recovery.forest && other_count == 0;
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

static json_t *result_named(json_t *document, const char *name) {
    RT_EACH (result, rt_get(document, "results"))
        if (rt_text_is(result, "name", name))
            return result;
    return rt_result_new(document, name);
}

/* A result's own keys are those of its longest message, but for the verdict, which is its worst. */
static void add_to_result(tuner *t, size_t candidate) {
    json_t *result = result_named(t->document, t->algorithms[candidate].name);
    for (size_t size = 0; size < t->sizes; size++) {
        json_t *entry = entry_of(t, size, candidate);
        RT_EACH (note, rt_get(entry, "notes"))
            rt_note(result, "%s", json_string_value(note));
        json_object_del(entry, "notes");
        if (!rt_get(result, "verdict") || rt_text_is(result, "verdict", "verified"))
            json_object_update(result, entry);
        if (!t->measurements[size * t->candidates + candidate].eligible)
            rt_note(result, "Ruled out as %s.", rt_get_text(entry, "verdict"));
        json_object_del(entry, "trees");
        rt_append(result, "sizes", json_incref(entry));
    }
}

/* A candidate that is unsound at one size is not trusted at any. */
static rt_status screen(tuner *t, size_t candidate) {
    json_t *result = result_named(t->document, t->algorithms[candidate].name);
    bool *sound = &t->sound[candidate];
    *sound = true;
    if (t->tuning->reproducible) {
        RT_TRY(check_reproducible(t, candidate, sound));
        rt_put_flag(result, "reproducible", *sound);
        if (!*sound)
            rt_note(result,
                    "Ruled out by --reproducible: its tree changes with the size or the position.");
    }
    for (size_t size = 0; size < t->sizes; size++)
        *sound &= t->measurements[size * t->candidates + candidate].eligible;
    return RT_OK;
}

/* A setting reaches every reduction, so one that fails some `kind` needs a job without them. */
static void withhold_unless_absent(tuner *t, size_t candidate, rt_presence presence,
                                   const char *fault, const char *kind, const char *flag) {
    if (presence == RT_ABSENT)
        return;
    json_t *result = result_named(t->document, t->algorithms[candidate].name);
    t->allowed[candidate] = false;
    if (presence == RT_PRESENT)
        rt_note(result,
                "Withheld: it %s %s, and the audit shows that the job has some. Only a job "
                "without them can use it.",
                fault, kind);
    else
        rt_note(result,
                "Withheld: it %s %s, and nothing shows that the job has none. If it has none, tune "
                "from a "
                "new and complete audit, or pass %s.",
                fault, kind, flag);
}

static rt_status screen_setting(tuner *t, size_t candidate) {
    const rt_tuning *tuning = t->tuning;
    const char *name = rt_after_prefix(t->algorithms[candidate].name, "library:");
    t->allowed[candidate] = t->sound[candidate];
    if (!t->sound[candidate] || !name)
        return RT_OK;
    bool keeps_order;
    RT_TRY(check_order(t, candidate, &keeps_order));
    if (!keeps_order)
        withhold_unless_absent(t, candidate, tuning->non_commutative_ops, "gives wrong results for",
                               "non-commutative ops", "--commutative-only");
    rt_soundness on_types =
        rt_soundness_on_derived_types(tuning->release, t->loads[0].call.collective, name);
    if (on_types != RT_SOUND)
        withhold_unless_absent(t, candidate, tuning->derived_types,
                               on_types == RT_FAULTY ? "can corrupt memory on"
                                                     : "is untested in this release on",
                               "derived datatypes", "--predefined-types-only");
    for (size_t size = 0; size < t->sizes; size++) {
        json_t *entry = entry_of(t, size, candidate);
        rt_put_flag(entry, "safe_for_non_commutative_ops", keeps_order);
        if (on_types != RT_UNTESTED)
            rt_put_flag(entry, "safe_for_derived_types", on_types == RT_SOUND);
        rt_put_flag(entry, "withheld", !t->allowed[candidate]);
    }
    return RT_OK;
}

static rt_decision decide(const tuner *t, size_t size, const bool *allowed, bool all_sizes) {
    rt_contest contest = {all_sizes ? t->measurements : t->measurements + size * t->candidates,
                          all_sizes ? t->sizes : 1, t->candidates, allowed};
    return rt_decide(&contest, t->tuning->goal);
}

static void put_setting(const tuner *t, size_t size, size_t candidate, json_t *row) {
    const rt_algorithm *algorithm = &t->algorithms[candidate];
    rt_collective collective = t->loads[size].call.collective;
    const json_t *entry = entry_of(t, size, candidate);
    json_object_set_new(
        row, "setting",
        json_pack("{ss ss si si si sO* sO*}", "algorithm", algorithm->name + strlen("library:"),
                  "variable", rt_library_variable(collective).text, "value", algorithm->index,
                  "fanout", rt_library_parameter(collective, "chain_fanout"), "segment_bytes",
                  rt_library_parameter(collective, "segmentsize"), "newick",
                  rt_get(entry, "newick"), "error_ratio", rt_get(entry, "error_ratio")));
    rt_put_text(row, "library_choice", algorithm->name);
}

static void add_decision(tuner *t, size_t size, const bool *settable) {
    static const char *const outcomes[] = {[RT_SWITCH] = "switch",
                                           [RT_KEEP_NO_GAIN] = "keep",
                                           [RT_KEEP_LOCAL_DOMINATES] = "keep-local",
                                           [RT_UNMET] = "unmet",
                                           [RT_NONE_ELIGIBLE] = "unmet"};
    const rt_tuning *tuning = t->tuning;
    rt_decision best = decide(t, size, t->allowed, tuning->reproducible);
    rt_decision in_library = decide(t, size, settable, tuning->reproducible || tuning->one_setting);
    json_t *row = rt_append(t->document, "decisions", describe_load(&t->loads[size]));
    rt_put_text(row, "outcome", outcomes[best.outcome]);
    if (best.outcome != RT_NONE_ELIGIBLE) {
        const json_t *entry = entry_of(t, size, best.candidate);
        rt_put_text(row, best.outcome == RT_UNMET ? "nearest" : "choice",
                    t->algorithms[best.candidate].name);
        json_object_set(row, "time_ratio", rt_get(entry, "time_ratio"));
        json_object_set(row, "error_ratio", rt_get(entry, "error_ratio"));
    }
    rt_decision regardless = decide(t, size, t->sound, tuning->reproducible);
    if (regardless.outcome == RT_SWITCH && !t->allowed[regardless.candidate])
        rt_put_flag(row, "better_withheld", true);
    if (t->loads[size].inputs)
        rt_put_text(row, "rows_from", t->loads[size].source.text);
    if (in_library.outcome == RT_SWITCH)
        put_setting(t, size, in_library.candidate, row);
    for (size_t i = 0; i < t->candidates; i++)
        if (i == 0 || i == best.candidate || json_is_true(rt_get(entry_of(t, size, i), "pareto")))
            rt_append(t->document, "front", json_incref(entry_of(t, size, i)));
}

rt_status rt_tune(rt_runner *runner, const rt_tuning *tuning, const rt_load *loads,
                  size_t load_count, const rt_algorithm *algorithms, size_t count,
                  json_t *document) {
    RT_OWNED rt_measurement *measurements = NULL;
    RT_OWNED rt_tally *tallies = NULL;
    RT_OWNED bool *sound = NULL;
    RT_OWNED bool *allowed = NULL;
    RT_OWNED bool *settable = NULL;
    RT_OWNED_BY(json_t) *entries = json_array();
    RT_TRY(RT_NEW(measurements, load_count * count));
    RT_TRY(RT_NEW(tallies, 2));
    RT_TRY(RT_NEW(sound, count));
    RT_TRY(RT_NEW(allowed, count));
    RT_TRY(RT_NEW(settable, count));
    tuner t = {runner,       tuning,  loads,   algorithms, load_count, count,
               measurements, entries, tallies, sound,      allowed,    document};
    for (size_t size = 0; size < load_count; size++)
        RT_TRY(measure_size(&t, size));
    for (size_t i = 0; i < count; i++) {
        RT_TRY(screen(&t, i));
        RT_TRY(screen_setting(&t, i));
        settable[i] = allowed[i] && algorithms[i].provider == RT_BY_LIBRARY;
        add_to_result(&t, i);
    }
    for (size_t size = 0; size < load_count; size++)
        add_decision(&t, size, settable);
    return RT_OK;
}
