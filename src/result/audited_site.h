/* What an audit says of one site: its cause, and the figures behind that.
 *
 * A new cause, a new field and a new counter are each declared here. In the fields' names, `count`
 * is MPI's element count and `leaves` is the communicator's rank count. */
#ifndef RT_RESULT_AUDITED_SITE_H
#define RT_RESULT_AUDITED_SITE_H

#include "audit/spool/spool.h"
#include "base/named_enum.h"
#include "model/forecast.h"
#include "result/call_path.h"
#include "result/recovery.h"

/* How the conclusion and the gates treat a site. */
typedef enum rt_cause_class {
    RT_CLASS_FAULT,      /* its results are wrong or unusable, and `report --check` fails */
    RT_CLASS_UNKNOWN,    /* a later release named the cause; it may be a fault, so --check fails */
    RT_CLASS_SUSPECT,    /* its samples suggest a fault, but prove none, so --check only warns */
    RT_CLASS_LOSS,       /* it lost more accuracy than ordinary rounding costs */
    RT_CLASS_CAVEAT,     /* it is fine if the program means it, which only the user knows */
    RT_CLASS_UNEXAMINED, /* its errors cannot be measured, so it is listed as not examined */
    RT_CLASS_NO_SUM,     /* its op adds nothing, so it has no error, and is no sum to count */
    RT_CLASS_UNSAMPLED,  /* its errors could be measured, but there was no sample */
    RT_CLASS_HEALTHY,
} rt_cause_class;

/* Where a site stands in the report, from the top down. Sites of one severity are ordered by their
 * typical error. Above RT_SEVERITY_BY_ERROR, the site that saw a NaN or an infinity first comes
 * first, since the later ones probably inherited it. */
typedef enum rt_severity {
    RT_SEVERITY_WRONG,        /* no order of additions explains a result */
    RT_SEVERITY_INCONSISTENT, /* the ranks got different results */
    RT_SEVERITY_UNUSABLE,     /* a result is NaN, or overflowed */
    RT_SEVERITY_SUSPECT,      /* its numbers look like those of another type */
    RT_SEVERITY_OUT_OF_RANGE, /* it met an end of its type's range, which may be harmless */
    RT_SEVERITY_BY_ERROR,     /* most causes: the typical error alone places the site */
    RT_SEVERITY_ZERO,         /* its sums are near zero, so their relative errors mean nothing */
    RT_SEVERITY_UNEXAMINED,
    RT_SEVERITY_UNSAMPLED,
    RT_SEVERITY_TRIVIAL, /* of no cause: see rt_is_trivial_site */
} rt_severity;

/* The causes. A site gets the first one whose test it meets, so the last test accepts every site.
 *
 * An entry has the enum's value, the name in documents, the class, the severity, and two functions
 * of causes.c: the test and the advice. Optional members of rt_cause_info may follow.
 * docs/contributing.md has the recipe for a new cause. */
// clang-format off
#define RT_EACH_CAUSE(X)                                                                           \
    X(RT_CAUSE_WRONG_RESULT, "a wrong result", FAULT, WRONG,                                       \
      has_wrong_result, advise_on_wrong_result, .amend_verdict = mark_tree_as_wrong)               \
    X(RT_CAUSE_DISAGREEMENT, "ranks disagreeing", FAULT, INCONSISTENT,                             \
      has_disagreement, advise_on_disagreement, .amend_verdict = mark_tree_as_rank_dependent,      \
      .tune_helps = true)                                                                          \
    X(RT_CAUSE_OVERFLOW, "overflow", FAULT, UNUSABLE,                                              \
      has_overflow, advise_on_overflow)                                                            \
    X(RT_CAUSE_NOT_FINITE_INPUT, "NaN or infinity", FAULT, UNUSABLE,                               \
      has_not_finite_input, advise_on_not_finite)                                                  \
    X(RT_CAUSE_SUSPECT_DATATYPE, "a suspect datatype", SUSPECT, SUSPECT,                           \
      has_suspect_datatype, advise_on_datatype)                                                    \
    X(RT_CAUSE_UNDERFLOW, "underflow", LOSS, OUT_OF_RANGE,                                         \
      has_underflow, advise_on_underflow)                                                          \
    X(RT_CAUSE_ACCUMULATION, "accumulation", LOSS, BY_ERROR,                                       \
      has_accumulation, advise_on_accumulation)                                                    \
    X(RT_CAUSE_POOR_TREE, "a poor tree", LOSS, BY_ERROR,                                           \
      has_poor_tree, advise_on_poor_tree, .tune_helps = true)                                      \
    X(RT_CAUSE_CANCELLATION, "cancellation", LOSS, BY_ERROR,                                       \
      has_cancellation, advise_on_cancellation)                                                    \
    X(RT_CAUSE_INFINITE_INPUT, "an infinite input", CAVEAT, OUT_OF_RANGE,                          \
      has_only_infinite_input, advise_on_infinite_input, .clause = "an input was infinite")        \
    X(RT_CAUSE_ZERO, "zero to within rounding", CAVEAT, ZERO,                                      \
      has_zero_sum, advise_on_zero_sum, .clause = "sums are zero to within rounding",              \
      .concerns_zero_sum = true)                                                                   \
    X(RT_CAUSE_SELECTION, "an op that selects", NO_SUM, UNEXAMINED,                                \
      has_selecting_op, advise_on_selecting_op)                                                    \
    X(RT_CAUSE_NOT_JUDGED, "not judged", UNEXAMINED, UNEXAMINED,                                   \
      has_unknown_op, advise_on_unknown_op)                                                        \
    X(RT_CAUSE_UNSAMPLED, "unsampled", UNSAMPLED, UNSAMPLED,                                       \
      is_unsampled, advise_on_unsampled)                                                           \
    X(RT_CAUSE_ROUNDING, "rounding", HEALTHY, BY_ERROR,                                            \
      has_rounding_error, advise_on_rounding)                                                      \
    X(RT_CAUSE_NONE, "none", HEALTHY, BY_ERROR,                                                    \
      is_any_site, advise_on_no_error, .label = "no error")
// clang-format on
RT_NAMED_ENUM(rt_cause, RT_EACH_CAUSE, RT_CAUSES)

/* A finite number needs no name, as only the others are reported. */
__attribute__((unused)) static const char *const rt_finiteness_names[] = {"infinity", "NaN"};
_Static_assert(RT_INFINITY == 0 && RT_NAN == 1 && RT_FINITE == RT_LENGTH(rt_finiteness_names),
               "each rt_finiteness before RT_FINITE needs a name");

#define RT_EACH_BUFFER_CONTENTS(X)                                                                 \
    X(RT_HOLDS_INTEGERS, "integers") X(RT_HOLDS_DOUBLES, "doubles") X(RT_HOLDS_FLOATS, "floats")
RT_NAMED_ENUM(rt_buffer_contents, RT_EACH_BUFFER_CONTENTS, RT_BUFFER_CONTENTS)

// clang-format off
#define RT_COUNT_CALLS_FIELDS(F)                                                                   \
    F(COUNT, count, "the elements in a call")                                                      \
    F(COUNT, calls, "by one rank")                                                                 \
    F(NUMBER, root, "of those calls, the lowest; with `recorded`")                                 \
    F(TEXTS, recorded, "**the job's data**, for `tune`, where the site's own rows have another count") \
    F(NUMBERS, recorded_elements, "each row's element")                                            \
    F(NUMBERS, recorded_roots, "each row's root, if they differ")
RT_RECORD(rt_count_calls, RT_COUNT_CALLS_FIELDS, "The calls of a site with one element count")

#define RT_FIRST_NOT_FINITE_FIELDS(F)                                                              \
    F(CHOICE, value, rt_finiteness, "which it was")                                                \
    F(CHOICE, in, rt_buffer_side, "where it was seen")                                             \
    F(COUNT, rank, "in the job")                                                                   \
    F(COUNT, call, "of the site, from 1")                                                          \
    F(MARK, in_sample,                                                                             \
      "the site has calls too long to check whole, so an earlier one may have been missed")
RT_RECORD(rt_first_not_finite, RT_FIRST_NOT_FINITE_FIELDS, "A first NaN or infinity")

#define RT_EXAMPLE_SUM_FIELDS(F)                                                                   \
    F(COUNT, call, "of the site, from 1")                                                          \
    F(COUNT, element, "from 0")                                                                    \
    F(NUMBER, exact, "the exact sum of the ranks' terms")                                          \
    F(NUMBER, computed, "what the job received")                                                   \
    F(NUMBER, error, "the magnitude of their difference")                                          \
    F(NUMBER, terms, "the sum of the terms' magnitudes")
RT_RECORD(rt_example_sum, RT_EXAMPLE_SUM_FIELDS, "One sum")

#define RT_FORECAST_FIELDS(F)                                                                      \
    F(COUNT, ranks, "in the larger job")                                                           \
    F(COUNT, leaves, "in the site's communicator there")                                           \
    F(CHOICE, algorithm, rt_forecast_tree, "a chain or a balanced tree")                           \
    F(NUMBER, rms, "the RMS error that is expected of the site's sums")                            \
    F(INTERVAL, rms_range, "with smoother or rougher numbers than the ranks' terms suggest")
RT_RECORD(rt_forecast, RT_FORECAST_FIELDS, "A forecast")

#define RT_AUDITED_SITE_FIELDS(F)                                                                  \
    F(COUNT, site, "its place in the report, from 1")                                              \
    F(CHOICE, collective, rt_collective, "the MPI call; a persistent one shows as nonblocking")    \
    F(TEXT, type, "its numbers' type")                                                             \
    F(TEXT, datatype, "the MPI datatype of its first call, unless that is a derived one")          \
    F(CHOICE, op, rt_predefined_op, "unless it is the program's own; older audits list only sums") \
    F(COUNT, leaves, "its communicator's rank count")                                              \
    F(COUNT, calls, "by one rank")                                                                 \
    F(NONZERO, replaced_calls, "those of them that `--replace` made")                              \
    F(TEXT, path, "names its call path in `--only path:…`, in any run of the same build")          \
    F(LIST, counts, rt_count_calls, "for its first 64 element counts")                             \
    F(RANGES, count_ranges, "those counts")                                                        \
    F(NUMBER, time_share, "of the run, spent in its calls")                                        \
    F(COUNT, sampled, "the elements that were checked, on all its communicators")                  \
    F(COUNT, calls_sampled, "the calls of one rank that were checked")                             \
    F(COUNT, nan_sums, "checked sums that gave NaN")                                               \
    F(COUNT, infinite_sums, "those that gave infinity")                                            \
    F(FLAG, ranks_agree, "whether all ranks of an allreduce received the same bits")               \
    F(NONZERO, unexplained_sums, "sums that err by more than any order of additions can")          \
    F(NONZERO, flushed_sums, "tiny sums that were flushed to zero")                                \
    F(NUMBER, measured_rms, "the RMS of the exact errors")                                         \
    F(NUMBER, scaled_rms, "that of the [scaled errors](tune.md#how-errors-are-compared)")          \
    F(NUMBER, max_abs_error, "the largest error")                                                  \
    F(NUMBER, rms_ulps,                                                                            \
      "the RMS error in units of the last place of each exact sum, without the zero sums")         \
    F(NUMBER, max_ulps, "the largest such error, with the zero sums")                              \
    F(NUMBER, condition_number, "of the worst sum: the sum of the terms' magnitudes over its own") \
    F(NUMBER, digits_lost, "by the worst sum: log10 of twice its ulps")                            \
    F(NUMBER, worst_call, "that sum's call, from 1")                                               \
    F(NUMBER, worst_element, "its element, from 0")                                                \
    F(NUMBERS, max_ulps_over_time,                                                                 \
      "without the zero sums, in 32 equal parts of the run; null where none was sampled")          \
    F(OBJECT, first_not_finite, rt_first_not_finite, "if there was one")                           \
    F(NUMBER, count, "top sites: the element count of the call with the worst sum")                \
    F(NUMBER, root, "top sites: its root")                                                         \
    F(FLAG, in_place, "top sites: whether it was in place")                                        \
    F(NONZERO, recorded_rows, "top sites: the sums of such calls that are kept")                   \
    F(GROUP, recovered, rt_recovered)                                                              \
    F(NUMBER, recorded_rms, "the RMS error that the job had on those rows")                        \
    F(NUMBER, expected_cost, "<K,M> of the library's tree on them")                                \
    F(NUMBER, predicted_rms, "the model's RMS error for them")                                     \
    F(NUMBER, predicted_rms_constant_nu, "the same with the constant ν")                           \
    F(NUMBER, ring_rms, "the RMS error that a ring would have had on them")                        \
    F(NUMBER, binomial_rms, "that of a binomial tree")                                             \
    F(NUMBER, recursive_doubling_rms, "that of recursive doubling")                                \
    F(NUMBER, best_tree_rms, "the least of any tree that was tried, the library's too")            \
    F(NUMBER, exact_rms, "that of correctly rounded sums")                                         \
    F(OBJECT, best_tree, rt_tree_summary, "that tree, if one serves all the rows")                 \
    F(TEXTS, recorded, "**the job's data**: for each row, the ranks' inputs as one string")        \
    F(NUMBERS, recorded_elements, "each row's element")                                            \
    F(LIST, forecast, rt_forecast, "under `--forecast`")                                           \
    F(TEXT, forecast_note, "why it has none, or why that is rough")                                \
    F(CHOICE, cause, rt_cause, "see [the causes](audit.md#reading-a-site)")                        \
    F(GROUP, call, rt_call_path)                                                                   \
    F(LIST, other_locations, rt_call_path, "where other ranks make the same calls")                \
    F(MARK, user_op, "its op is the program's own")                                                \
    F(MARK, op_selects, "that op gave one of its inputs in every sample, as a maximum does")       \
    F(NUMBER, worst_ulps,                                                                          \
      "the error of the worst sum: the one with the most ulps that is no zero sum")                \
    F(NUMBER, relative_rms,                                                                        \
      "the RMS error over the RMS of the sums, without the zero sums' errors")                     \
    F(NUMBER, typical_digits_lost, "log10 of that over the unit roundoff; sites are ranked by it") \
    F(NUMBER, typical_condition, "the RMS of the terms' summed magnitudes over that of the sums")  \
    F(NONZERO, zero_sums, "sums that are zero to within the rounding of their terms")              \
    F(NONZERO, overflowed_sums, "checked sums of finite terms that do not fit their type")         \
    F(OBJECT, worst_sum, rt_example_sum, "the worst sum")                                          \
    F(OBJECT, zero_sum, rt_example_sum, "the zero sum with the largest error")                     \
    F(OBJECT, faulty_sum, rt_example_sum,                                                          \
      "the first that is unexplained or, failing that, overflowed")                                \
    F(OBJECT, first_nan, rt_first_not_finite, "if it came after an infinity")                      \
    F(OBJECT, first_nan_result, rt_first_not_finite,                                               \
      "of a maximum or minimum: the first NaN that a rank received")                               \
    F(CHOICE, buffer_looks_like, rt_buffer_contents,                                               \
      "what the sampled inputs look like, if that is not what the datatype says")                  \
    F(TEXT, advice, "what was seen here, and what would help")                                     \
    F(TEXTS, call_digests, "for `diff`; [File formats](formats.md#audit-files) has their fields")  \
    F(TEXTS, overflow_digests, "the same for the sampled integer sums that overflowed")            \
    F(TEXTS, notes, "further sentences on this site")
RT_RECORD(rt_audited_site, RT_AUDITED_SITE_FIELDS, "A site of an audit")

/* The fields above that count a site's checked sums with some property.
 *
 * An entry has the field, the function of audit/analysis/judge.c that tests one sum, and the
 * heading of its column under `report --details`. From it come the counting, the merging among
 * ranks, the field's value and the column.
 *
 * The test sees each sampled element once, and again for each rank that received other bits. In a
 * scan it sees every rank's sum. So a counter can exceed the field `sampled`. */
#define RT_EACH_COUNTER_WITH_COLUMN(X)                                                             \
    X(nan_sums, gave_nan, "NaN")                                                                   \
    X(infinite_sums, gave_infinity, "inf")
#define RT_EACH_COUNTER(X)                                                                         \
    RT_EACH_COUNTER_WITH_COLUMN(X)                                                                 \
    X(unexplained_sums, is_unexplained, NULL)                                                      \
    X(flushed_sums, was_flushed, NULL)                                                             \
    X(overflowed_sums, overflowed, NULL)                                                           \
    X(zero_sums, is_zero_sum, NULL)
// clang-format on

/* What the tests and the advice of the causes may read. */
typedef struct rt_site_evidence {
    const rt_audited_site *site;
    bool lacks_ranks; /* some ranks' spools are missing, so their inputs were not seen */
} rt_site_evidence;

/* An entry of RT_EACH_CAUSE. */
typedef struct rt_cause_info {
    rt_cause_class class;
    rt_severity severity;
    bool (*applies)(rt_site_evidence evidence);
    rt_phrase (*advise)(rt_site_evidence evidence); /* what was seen, and what would help */

    /* The rest are optional. */
    const char *label;      /* stands for the name in a list of sites; see rt_cause_label */
    const char *clause;     /* of a caveat: ends the conclusion's sentence "At 2 sites, ..." */
    bool tune_helps;        /* another algorithm would cure it, so the report suggests `tune` */
    bool concerns_zero_sum; /* the site records rows like its zero sum, not like its worst sum */
    void (*amend_verdict)(rt_verdict *verdict); /* if the cause refutes the recovered tree */
} rt_cause_info;

/* A saved audit may name a cause that this release lacks, and rt_is_chosen is then false. Both
 * functions accept such a cause, whose class is RT_CLASS_UNKNOWN. */
const rt_cause_info *rt_cause_info_of(rt_cause cause);
const char *rt_cause_label(rt_cause cause);

static inline bool rt_is_fault(rt_cause cause) {
    return rt_cause_info_of(cause)->class == RT_CLASS_FAULT;
}

static inline bool rt_is_alarming(rt_cause cause) {
    return rt_is_fault(cause) || rt_cause_info_of(cause)->class == RT_CLASS_SUSPECT;
}

/* Whether the site takes maxima or minima. An audit lists one only if its cause is alarming. */
static inline bool rt_is_extremum_site(const rt_audited_site *site) {
    return rt_is_chosen(site->op) && site->op != RT_MPI_SUM;
}

/* A sum on one rank adds nothing. Unless it may have a fault, the report only counts such a site.
 */
static inline bool rt_is_trivial_site(const rt_audited_site *site) {
    return site->leaves == 1 && rt_is_chosen(site->cause) && !rt_is_alarming(site->cause);
}

/* A `type` as audits write it, such as "f64" or "complex-f32". */
rt_phrase rt_type_name_of(rt_number_type number, bool is_complex);

/* The type of the site's numbers, or of their parts if they are complex. An unknown name gives
 * RT_NUMBER_F64. */
rt_number_type rt_number_type_of(const rt_audited_site *result);

/* Sets the call that `tune` would make for a site, all but its element count. It returns false if
 * `tune` cannot advise on the site. */
bool rt_tunable_call(const rt_audited_site *site, rt_call *call);

/* Recorded rows stand in one of two places. This says whether those of one element count are in
 * site->recorded; if not, they are in size->recorded, or there are none. */
static inline bool rt_has_sites_rows(const rt_audited_site *site, const rt_count_calls *size) {
    return size->recorded.count == 0 &&
           (site->count == (double)size->count || site->counts.count == 1);
}

/* How many sums a site made with one element count. A complex element is two. */
double rt_sums_at(const rt_audited_site *site, const rt_count_calls *size);

/* The total of those sums' squared errors, and that of their squared scaled errors, as far as the
 * site's samples show. */
double rt_squared_error_at(const rt_audited_site *site, const rt_count_calls *size);
double rt_scaled_squares_at(const rt_audited_site *site, const rt_count_calls *size);

#endif
