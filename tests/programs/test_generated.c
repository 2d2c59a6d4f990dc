/* Random legal programs must run the same bare, audited, with their sums replaced and with their
 * receives ordered, and the audit must count what they count. FIRST_SEED and PROGRAMS in the
 * environment choose which. */
#include "support/shell.h"

#include "programs/launch.h"

#include <inttypes.h>
#include <unistd.h>

/* A prime, so that first seeds go through every remainder, and launches through every variant. */
enum { PROGRAMS_IN_A_LAUNCH = 11 };
enum { QUICK_LAUNCHES = 5 };
enum { PROGRAMS_IN_A_LONE_LAUNCH = 2, SEEDS_WITH_EVERY_START = 40 };

typedef struct launch {
    uint64_t first_seed, programs;
    rt_phrase name;
} launch;

typedef struct counts {
    double calls, calls_sampled, sampled;
} counts;

static rt_phrase command;  /* the latest, which repeats a failure */
static rt_phrase log_file; /* of the current launch; it is removed if the launch passes */

#define require(condition, ...)                                                                    \
    do {                                                                                           \
        if (!(condition))                                                                          \
            fail_msg("%s\nThe whole log is %s\n%s", command.text, log_file.text,                   \
                     rt_phrase_of(__VA_ARGS__).text);                                              \
    } while (0)

/* The process id keeps a later run that passes from removing the log of a rare failure. */
static void start_log(const launch *l) {
    log_file = rt_phrase_of("%s/tests/generated-%" PRIu64 "-%d.log", getenv("BUILD"), l->first_seed,
                            (int)getpid());
}

/* The ranks print to a file, as Open MPI 5's mpirun now and then drops the last lines of a rank
 * that exits with a failure straight after them. The time-out is shorter than that of `run`, so
 * that a launcher that hangs is logged too. */
static outcome run_launch(const launch *l, const char *wrapper) {
    run(0, "rm -rf last.audit* stdout");
    command = rt_phrase_of("$MPIRUN -n %d sh -c 'exec \"$@\" >>stdout' - %s random_program %" PRIu64
                           " %" PRIu64,
                           ranks_of(l->first_seed), wrapper, l->first_seed, l->programs);
    write_text("command", rt_phrase_of("%s\n", command.text).text);
    outcome logged = run(0,
                         "timeout --kill-after=5 300 %s >>stdout 2>stderr; echo $? | tee status; "
                         "tail -n +1 command status stdout stderr >>%s",
                         command.text, rt_shell_word(log_file.text).text);
    long status = strtol(logged.out, NULL, 10);
    outcome printed = run(0, "cat stdout; cat stderr >&2");
    require(status == exit_status_of(l->first_seed), "it exited with %ld, not %d\n%.400s", status,
            exit_status_of(l->first_seed), printed.err);
    return printed;
}

/* As the program's line for it starts. */
static rt_phrase label_of(const json_t *site) {
    return rt_phrase_of("\n%s %s %.0f ", rt_get_text(site, "collective"), rt_get_text(site, "type"),
                        rt_get_number(site, "leaves"));
}

static void require_no_error(const json_t *site) {
    static const char *const faults[] = {"max_abs_error", "unexplained_sums", "nan_sums",
                                         "infinite_sums", "flushed_sums",     "first_not_finite"};
    for (size_t i = 0; i < RT_LENGTH(faults); i++)
        require(!rt_get(site, faults[i]) || rt_get_number(site, faults[i]) == 0,
                "an invented error:%shas %s %s", label_of(site).text, faults[i],
                dump(rt_get(site, faults[i])));
    require(!json_is_false(rt_get(site, "ranks_agree")), "an invented disagreement:%s",
            label_of(site).text);
}

/* Each of these plugins sums one type, and may be loaded at the address that the other had. */
static void require_right_plugin(const json_t *site) {
    const char *wrong = "sum_in_float_plugin";
    if (rt_text_is(site, "type", "f32"))
        wrong = "sum_in_double_plugin";
    require(!strstr(dump(site), wrong), "%s is credited with:%s", wrong, label_of(site).text);
}

/* A site has the calls of its busiest rank, and ranks spread theirs differently over the paths. So
 * calls have bounds, which meet on one rank; the elements are exact. */
static void require_counts(const json_t *all_sites, const char *output, bool samples_all) {
    RT_OWNED_BY(json_t) *labels = json_array();
    RT_OWNED_BY(json_t) *sites = json_array();
    RT_EACH (site, all_sites) {
        if (rt_get(site, "user_op") || strstr(dump(site), "make_mistakes"))
            continue;
        json_array_append(sites, site);
        require(strstr(output, label_of(site).text), "an invented site:%s", label_of(site).text);
        json_array_append_new(labels, json_string(label_of(site).text));
    }
    for (const char *line = strchr(output, '\n'); line[1]; line = strchr(line + 1, '\n')) {
        counts seen = {0};
        RT_EACH (label, labels) {
            const json_t *site = json_array_get(sites, label_index);
            if (!rt_after_prefix(line, json_string_value(label)))
                continue;
            seen.calls += rt_get_number(site, "calls");
            seen.calls_sampled += rt_get_number(site, "calls_sampled");
            seen.sampled += rt_get_number(site, "sampled");
        }
        char *at = strchr(strchr(strchr(line, ' ') + 1, ' ') + 1, ' ');
        counts least;
        counts most;
        least.calls = strtod(at, &at);
        most.calls = strtod(at, &at);
        least.calls_sampled = strtod(at, &at);
        most.calls_sampled = strtod(at, &at);
        least.sampled = most.sampled = strtod(at, &at);
        bool too_few = seen.calls < least.calls ||
                       (samples_all &&
                        (seen.calls_sampled < least.calls_sampled || seen.sampled < least.sampled));
        require(!too_few && seen.calls <= most.calls &&
                    seen.calls_sampled <= fmin(most.calls_sampled, seen.calls) &&
                    seen.sampled <= most.sampled,
                "the audit has %.0f calls, %.0f checked and %.0f elements for:%.*s", seen.calls,
                seen.calls_sampled, seen.sampled, (int)(at - line), line);
    }
}

/* The only warnings that may come say that a cure was incomplete. */
static void require_same_output(const launch *l, const char *bare, const char *flags) {
    outcome audited = run_launch(l, rt_phrase_of("roundtree audit %s --", flags).text);
    size_t same = 0;
    while (bare[same] && bare[same] == audited.out[same])
        same++;
    bool differs = bare[same] != audited.out[same];
    while (same > 0 && bare[same - 1] != '\n')
        same--;
    require(!differs, "from byte %zu, the output is '%.200s' and not '%.200s'", same,
            audited.out + same, bare + same);
    require(!strstr(audited.err, "roundtree") || strstr(audited.err, " replaced by ") ||
                strstr(audited.err, "a rerun may differ"),
            "a warning: %.400s", audited.err);
}

static void require_no_trace(const launch *l, const char *bare, const char *flags) {
    require_same_output(l, bare, rt_phrase_of("--record none %s", flags).text);
    require(!strstr(run(0, "ls").out, "audit"), "--record none has left a file");
}

static void require_harmless(const launch *l, const char *bare, const char *flags) {
    require_same_output(l, bare, rt_phrase_of("--output last.audit %s", flags).text);
    RT_OWNED_BY(json_t) *document = json_load_file("last.audit", 0, NULL);
    require(json_is_true(rt_get(document, "complete")), "there is no complete audit");
    RT_EACH (site, rt_get(document, "results")) {
        require_no_error(site);
        require_right_plugin(site);
    }
    require_counts(rt_get(document, "results"), strstr(bare, "digest "),
                   strstr(flags, "--sample all"));
}

static void the_audit_changes_nothing_and_misses_nothing(void **state) {
    static const char *const algorithms[] = {"exact",
                                             "ring",
                                             "binomial",
                                             "recursive-doubling",
                                             "rabenseifner",
                                             "hierarchical",
                                             "shuffle:5",
                                             "shuffle:1 --only 'reductions.c:*[02468]'",
                                             "ring:4096:1 --only requests.c --otherwise exact"};
    const launch *l = *state;
    start_log(l);
    RT_OWNED_BY(json_t) *output = json_string(run_launch(l, "").out);
    const char *bare = json_string_value(output);
    const char *tally = strstr(bare, "digest "); /* it follows the refused calls */
    require(tally && strchr(tally, '\n'), "no digest: %.200s", bare);
    const char *algorithm = algorithms[l->first_seed % RT_LENGTH(algorithms)];
    require_harmless(l, bare, "");
    require_harmless(l, bare, l->first_seed % 7 < 5 ? "--sample all --fix-order" : "--sample all");
    require_harmless(
        l, bare,
        rt_phrase_of("--replace %s%s", algorithm, l->first_seed % 13 > 3 ? " --sample all" : "")
            .text);
    if (l->first_seed % 7 == 5)
        require_no_trace(l, bare, "--fix-order");
    else if (l->first_seed % 7 % 2 == 0)
        require_no_trace(l, bare, rt_phrase_of("--fix-order --replace %s", algorithm).text);
    remove(log_file.text);
}

static uint64_t setting(const char *name, uint64_t otherwise) {
    const char *text = getenv(name);
    uint64_t value = otherwise;
    if (text && (!rt_scan_count(&text, &value) || *text || value == 0)) {
        fprintf(stderr, "%s must be a positive whole number\n", name);
        exit(2);
    }
    return value;
}

static launch launch_of(uint64_t first_seed, uint64_t programs) {
    return (launch){first_seed, programs,
                    rt_phrase_of("FIRST_SEED=%" PRIu64 " PROGRAMS=%" PRIu64, first_seed, programs)};
}

static bool has_lone_launch(const launch *launches, size_t count, start how) {
    for (size_t i = 0; i < count; i++)
        if (ranks_of(launches[i].first_seed) == 1 && start_of(launches[i].first_seed) == how)
            return true;
    return false;
}

/* Libraries take short cuts in a job of one rank, and other ones for each way of starting. This
 * adds a short launch of one rank for each way that has none, and gives the new count. */
static size_t add_lone_launches(launch *launches, size_t count) {
    for (uint64_t seed = 1; seed <= SEEDS_WITH_EVERY_START; seed++)
        if (ranks_of(seed) == 1 && !has_lone_launch(launches, count, start_of(seed)))
            launches[count++] = launch_of(seed, PROGRAMS_IN_A_LONE_LAUNCH);
    return count;
}

/* Each launch is a test of its own, so that a long run goes on after a failure. */
int main(void) {
    uint64_t first_seed = setting("FIRST_SEED", 1);
    uint64_t programs = setting("PROGRAMS", QUICK_LAUNCHES * PROGRAMS_IN_A_LAUNCH);
    size_t count = RT_CEIL_DIV(programs, PROGRAMS_IN_A_LAUNCH);
    RT_OWNED launch *launches = NULL;
    RT_OWNED struct CMUnitTest *tests = NULL;
    if (RT_NEW(launches, count + STARTS) != RT_OK || RT_NEW(tests, count + STARTS) != RT_OK)
        return 1;
    for (size_t i = 0; i < count; i++) {
        uint64_t before = i * PROGRAMS_IN_A_LAUNCH;
        launches[i] =
            launch_of(first_seed + before, RT_MIN(programs - before, PROGRAMS_IN_A_LAUNCH));
    }
    if (!getenv("FIRST_SEED")) /* with it, someone is repeating one launch or making a long run */
        count = add_lone_launches(launches, count);
    for (size_t i = 0; i < count; i++)
        tests[i] = (struct CMUnitTest){.name = launches[i].name.text,
                                       .test_func = the_audit_changes_nothing_and_misses_nothing,
                                       .initial_state = &launches[i]};
    setenv("OMPI_MCA_mpi_yield_when_idle", "1", 1); /* threads outnumber cores where ranks do not */
    setenv("OMPI_MCA_hwloc_base_binding_policy", "none", 1);
    setenv("ROUNDTREE_ORDER_TIMEOUT", "0.02", 0); /* so that ordering soon resumes after a pause */
    return _cmocka_run_group_tests("launches", tests, count, enter_scratch_folder,
                                   leave_scratch_folder) != 0;
}
