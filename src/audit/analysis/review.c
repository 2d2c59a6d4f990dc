#include "audit/analysis/review.h"

#include "audit/analysis/digests.h"
#include "audit/analysis/job_results.h"
#include "audit/analysis/names.h"
#include "audit/analysis/site_results.h"
#include "audit/analysis/size_rows.h"
#include "audit/analysis/stacks.h"
#include "audit/analysis/tree_study.h"
#include "base/hash.h"

/* No further site gets rows once the top sites may hold this many inputs. */
enum { MOST_KEPT_VALUES = 1 << 18 };

/* A site of the summary, on its way to a result. */
typedef struct draft {
    uint64_t key;
    rt_site_entry site;
    const rt_site_errors *errors;
    rt_details_entry *details; /* NULL in the spools of older releases */
    uint64_t same_as;          /* of an alias: the site under which it is reported; else 0 */
    uint64_t onset; /* the sequence number of its first NaN or infinity; UINT64_MAX if none */
    rt_audited_site result;
} draft;

static void drafts_clear(rt_keyed *drafts) {
    for (size_t i = 0; i < drafts->count; i++)
        rt_audited_site_clear(&((draft *)rt_keyed_at(drafts, i))->result);
    rt_keyed_clear(drafts);
}

void rt_review_clear(rt_review *review) {
    for (size_t i = 0; i < RT_MOST_ROW_REQUESTS; i++)
        rt_rows_clear(&review->rows[i]);
}

/* Moves a sighting to the site that got a result of the same kind in the same call, if one did. */
static void hand_over(const rt_keyed *drafts, size_t what, size_t side, rt_sighting *sighting) {
    for (size_t i = 0; i < drafts->count && sighting->call; i++) {
        rt_site_entry *other = &((draft *)rt_keyed_at(drafts, i))->site;
        const rt_sighting *echo = &other->first[what][RT_IN_RESULT];
        if (!other->leads || echo->call == 0 || echo->sequence != sighting->sequence)
            continue;
        rt_merge_sighting(&other->first[what][side],
                          &(rt_sighting){echo->call, sighting->sequence, sighting->rank});
        sighting->call = 0;
    }
}

/* An alias of several sites numbers its calls unlike any of them, so its sightings must be matched
 * by their sequence numbers. If one finds no match, the alias is reported as a site of its own. */
static void hand_over_sightings(const rt_keyed *drafts, draft *alias) {
    for (size_t what = 0; what < RT_FINITE; what++)
        for (size_t side = 0; side < RT_BUFFER_SIDES; side++) {
            hand_over(drafts, what, side, &alias->site.first[what][side]);
            if (alias->site.first[what][side].call > 0)
                alias->same_as = 0;
        }
}

/* Adds a site's sightings to the one under which it is reported, which may be itself. */
static void add_sightings(const draft *from, draft *reported) {
    for (size_t what = 0; what < RT_FINITE; what++)
        for (size_t side = 0; side < RT_BUFFER_SIDES; side++) {
            const rt_sighting *sighting = &from->site.first[what][side];
            rt_merge_sighting(&reported->site.first[what][side], sighting);
            if (sighting->call > 0)
                reported->onset = RT_MIN(reported->onset, sighting->sequence);
        }
}

static rt_status start_drafts(const rt_summary *summary, rt_keyed *drafts) {
    static const rt_site_errors none;
    const rt_keyed *sites = &summary->tables[RT_SITE_ENTRY];
    for (size_t i = 0; i < sites->count; i++) {
        const rt_site_entry *site = rt_keyed_at(sites, i);
        const rt_site_errors *errors = rt_keyed_find(&summary->tables[RT_ERRORS], site->key);
        const rt_alias *alias = rt_keyed_find(&summary->tables[RT_ALIASES], site->key);
        bool is_alias = alias && !site->leads && rt_keyed_find(sites, alias->same_as);
        draft *d;
        RT_TRY(RT_INTERN(d, drafts, site->key));
        *d = (draft){site->key,
                     *site,
                     errors ? errors : &none,
                     rt_keyed_find(&summary->tables[RT_DETAILS_ENTRY], site->key),
                     is_alias ? alias->same_as : 0,
                     UINT64_MAX,
                     rt_audited_site_blank()};
    }
    for (size_t i = 0; i < drafts->count; i++) {
        draft *d = rt_keyed_at(drafts, i);
        const rt_alias *alias = rt_keyed_find(&summary->tables[RT_ALIASES], d->key);
        if (d->same_as && alias->has_several)
            hand_over_sightings(drafts, d);
    }
    for (size_t i = 0; i < drafts->count; i++) {
        const draft *d = rt_keyed_at(drafts, i);
        draft *reported = rt_keyed_find(drafts, d->same_as ? d->same_as : d->key);
        add_sightings(d, reported);
        if (reported != d && reported->details && d->details)
            rt_merge_details(reported->details, d->details);
    }
    return RT_OK;
}

static int by_count(const void *a, const void *b) {
    return RT_COMPARE(((const rt_size_entry *)a)->count, ((const rt_size_entry *)b)->count);
}

static int by_call(const void *a, const void *b) {
    const rt_call_digest *x = a;
    const rt_call_digest *y = b;
    return x->call != y->call ? RT_COMPARE(x->call, y->call) : RT_COMPARE(x->key, y->key);
}

/* Sorting moves the items, so the table cannot be searched by key afterwards. */
static void sort_table(rt_keyed *table, int (*order)(const void *, const void *)) {
    if (table->count > 0)
        qsort(table->items, table->count, table->item_size, order);
    rt_map_clear(&table->index_of);
}

static rt_status list_sizes(rt_summary *summary, rt_keyed *drafts) {
    rt_keyed *sizes = &summary->tables[RT_SIZE_ENTRY];
    sort_table(sizes, by_count);
    for (size_t i = 0; i < sizes->count; i++) {
        const rt_size_entry *size = rt_keyed_at(sizes, i);
        draft *d = rt_keyed_find(drafts, size->site);
        rt_count_calls *listed;
        if (!d)
            continue;
        RT_TRY(RT_APPEND_RECORD(rt_count_calls, d->result.counts, listed));
        listed->count = size->count;
        listed->calls = size->calls;
        rt_add_range(&d->result.count_ranges, size->count, size->count);
    }
    return RT_OK;
}

/* Lists each site's digests, and counts its sampled calls. The communicators of one split share a
 * site, so it gets the most that one of them has. If sampling is `bounded`, every sampled call has
 * a digest and is counted here; otherwise the judges have counted them. */
static rt_status list_sampled_calls(rt_summary *summary, bool bounded, rt_keyed *drafts) {
    rt_keyed *digests = &summary->tables[RT_DIGESTS];
    sort_table(digests, by_call);
    for (size_t i = 0; i < digests->count; i++) {
        const rt_call_digest *digest = rt_keyed_at(digests, i);
        draft *d = rt_keyed_find(drafts, digest->site);
        if (bounded)
            RT_TRY(rt_summary_add(
                summary, RT_SAMPLED_CALLS,
                &(rt_sampled_calls){rt_hash(digest->site, digest->leader), digest->site, 1}));
        if (d && d->site.kind.number < RT_NUMBER_I8)
            rt_add_text(&d->result.call_digests, rt_digest_line(digest).text);
    }
    rt_keyed_clear(digests);
    for (size_t i = 0; i < summary->tables[RT_SAMPLED_CALLS].count; i++) {
        const rt_sampled_calls *sampled = rt_keyed_at(&summary->tables[RT_SAMPLED_CALLS], i);
        draft *d = rt_keyed_find(drafts, sampled->site);
        if (d)
            d->result.calls_sampled = RT_MAX(d->result.calls_sampled, sampled->calls);
    }
    return RT_OK;
}

static void list_overflows(rt_summary *summary, rt_keyed *drafts) {
    rt_keyed *digests = &summary->tables[RT_OVERFLOW_DIGESTS];
    sort_table(digests, by_call);
    for (size_t i = 0; i < digests->count; i++) {
        const rt_call_digest *digest = rt_keyed_at(digests, i);
        draft *d = rt_keyed_find(drafts, digest->site);
        if (d)
            rt_add_text(&d->result.overflow_digests, rt_digest_line(digest).text);
    }
}

static rt_severity severity_of(const rt_audited_site *result) {
    return rt_is_trivial_site(result) ? RT_SEVERITY_TRIVIAL
                                      : rt_cause_info_of(result->cause)->severity;
}

/* The typical error in units of the roundoff; 0 if none was measured. */
static double loss_of(const draft *d) {
    return fmax(ldexp(d->result.relative_rms, rt_number_types[d->site.kind.number].precision), 0);
}

static int worst_first(const void *a, const void *b) {
    const draft *x = *(const draft *const *)a;
    const draft *y = *(const draft *const *)b;
    rt_severity severity = severity_of(&x->result);
    double condition_x = fmax(x->result.typical_condition, 1);
    double condition_y = fmax(y->result.typical_condition, 1);
    if (severity != severity_of(&y->result))
        return RT_COMPARE(severity, severity_of(&y->result));
    if (severity < RT_SEVERITY_BY_ERROR && x->onset != y->onset)
        return RT_COMPARE(x->onset, y->onset);
    if (loss_of(x) != loss_of(y))
        return RT_COMPARE(loss_of(y), loss_of(x));
    if (condition_x != condition_y)
        return RT_COMPARE(condition_y, condition_x);
    if (x->site.sequence != y->site.sequence)
        return RT_COMPARE(x->site.sequence, y->site.sequence);
    return RT_COMPARE(x->key, y->key);
}

static bool is_audited(const draft *d) {
    return d->site.kind.skipped == RT_NOT_SKIPPED && d->site.calls > 0;
}

/* An alias is reported under another site, and an integer sum or an extremum only if something
 * is wrong with it. */
static bool is_result(const draft *d) {
    bool rounds = d->site.kind.number < RT_NUMBER_I8 && !rt_is_extremum(d->site.kind.flags);
    return is_audited(d) && !d->same_as && (rounds || rt_is_alarming(d->result.cause));
}

static rt_status describe(const rt_review *review, draft *d) {
    RT_TRY(rt_describe_site(review, &d->site, d->details, d->errors, &d->result));
    uint64_t listed = 0;
    for (size_t i = 0; i < d->result.counts.count; i++)
        listed += d->result.counts.items[i].calls;
    if (listed + 1 < d->site.calls) /* a kill can come between the two counters */
        rt_add_note(&d->result.notes, "It was called with more different counts than are listed.");
    return RT_OK;
}

static rt_phrase op_in_name(const rt_audited_site *result) {
    if (rt_is_extremum_site(result))
        return rt_phrase_of(", %s,", rt_predefined_op_names[result->op]);
    return rt_phrase_of("%s", result->user_op ? ", own op," : "");
}

/* Only the paths that the audit shows need telling apart. */
static rt_status name_paths(const rt_summary *summary, const rt_keyed *drafts, draft **order) {
    RT_OWNED rt_wanted_path *wanted = NULL;
    size_t count = 0;
    RT_TRY(RT_NEW(wanted, drafts->count));
    for (size_t i = 0; i < drafts->count; i++) {
        draft *d = order[i];
        rt_site_kind kind = d->site.kind;
        if (kind.skipped == RT_NOT_SKIPPED &&
            !is_result(d->same_as ? rt_keyed_find(drafts, d->same_as) : d))
            continue;
        wanted[count] = (rt_wanted_path){d->site.path, &d->result.call, ""};
        if (kind.skipped != RT_NOT_SKIPPED)
            snprintf(wanted[count++].kind, sizeof wanted->kind, "%s",
                     rt_skip_reason_names[kind.skipped]);
        else
            snprintf(wanted[count++].kind, sizeof wanted->kind, "%s%.20s on %u rank%s",
                     d->result.type, op_in_name(&d->result).text, kind.ranks,
                     rt_plural(kind.ranks));
    }
    RT_TRY(rt_resolve_stacks(summary, wanted, count));
    return rt_name_paths(wanted, count);
}

static rt_status add_other_location(const draft *alias, draft *judged) {
    rt_call_path *other;
    if (!is_result(judged))
        return RT_OK;
    RT_TRY(RT_APPEND_RECORD(rt_call_path, judged->result.other_locations, other));
    rt_add_note(&judged->result.notes, "Other ranks make the same calls from %s.",
                alias->result.call.name);
    return rt_record_copy(rt_call_path_schema(), &alias->result.call, other);
}

/* Inserts the site so that the list stays ordered by calls, the most first. */
static rt_status add_unexamined(const draft *d, rt_skip_reason kind, rt_audit_result *audit) {
    rt_unexamined *place;
    RT_TRY(RT_APPEND_RECORD(rt_unexamined, audit->unexamined, place));
    for (; place > audit->unexamined.items && place[-1].calls < d->site.calls; place--)
        *place = place[-1];
    *place = rt_unexamined_blank();
    place->kind = kind;
    place->calls = d->site.calls;
    rt_set_text(&place->description, rt_skip_description(kind));
    return rt_record_copy(rt_call_path_schema(), &d->result.call, &place->call);
}

/* Makes the site a top site if there is room and its sums can be replayed. Sites come worst first.
 * `values` counts the inputs that the top sites so far may keep. */
static void consider_for_rows(rt_review *review, const draft *d, size_t *values) {
    bool about_zero =
        rt_cause_info_of(d->result.cause)->concerns_zero_sum || d->errors->worst.call == 0;
    const rt_extreme_sum *sum = about_zero ? &d->errors->zero : &d->errors->worst;
    rt_site_kind kind = d->site.kind;
    if (review->request_count == RT_MOST_TOP_SITES || *values >= MOST_KEPT_VALUES ||
        sum->call == 0 || kind.ranks < 2 || !rt_number_has_format((rt_number_type)kind.number) ||
        (kind.flags & RT_HAS_USER_OP))
        return;
    *values += rt_row_limit(kind.ranks) * kind.ranks;
    review->sites[review->request_count] = review->audit->results.count;
    review->requests[review->request_count++] = (rt_row_request){
        d->key, sum->variant, sum->sample_key, sum->slot, 0, rt_row_limit(kind.ranks)};
}

/* The job's counts are those of its busiest rank, so only calls that every rank made can be taken
 * off them. */
static void count_selecting_calls(rt_review *review, const draft *d) {
    if (d->result.op_selects && d->details && d->site.callers == review->job->ranks &&
        d->site.replaced_calls == 0)
        review->selecting_calls += d->details->own_op_calls;
}

/* Moves the drafts into the audit in the given order, and requests their rows. */
static rt_status publish(rt_review *review, const rt_keyed *drafts, draft **order) {
    rt_audit_result *audit = review->audit;
    RT_OWNED uint64_t *site_keys = NULL;
    RT_TRY(RT_NEW(site_keys, drafts->count));
    for (size_t i = 0; i < drafts->count; i++)
        if (order[i]->same_as && is_audited(order[i]))
            RT_TRY(add_other_location(order[i], rt_keyed_find(drafts, order[i]->same_as)));
    for (size_t i = 0, values = 0; i < drafts->count; i++) {
        draft *d = order[i];
        rt_audited_site *result;
        if (d->site.kind.skipped != RT_NOT_SKIPPED)
            RT_TRY(add_unexamined(d, (rt_skip_reason)d->site.kind.skipped, audit));
        if (!is_result(d))
            continue;
        if (rt_cause_info_of(d->result.cause)->class == RT_CLASS_UNEXAMINED && d->result.leaves > 1)
            RT_TRY(add_unexamined(d, RT_USER_OP, audit));
        count_selecting_calls(review, d);
        consider_for_rows(review, d, &values);
        site_keys[audit->results.count] = d->key;
        RT_TRY(RT_APPEND_RECORD(rt_audited_site, audit->results, result));
        *result = d->result;
        result->site = audit->results.count;
        d->result = rt_audited_site_blank();
    }
    return rt_request_size_rows(review, site_keys);
}

rt_status rt_review_start(rt_summary *summary, rt_audit_result *audit, rt_review *review) {
    __attribute__((cleanup(drafts_clear))) rt_keyed drafts = RT_KEYED(draft);
    *review = (rt_review){.summary = summary,
                          .job = rt_keyed_find(&summary->tables[RT_JOB_ENTRY], 0),
                          .audit = audit};
    RT_REQUIRE(review->job, "no rank had recorded anything");
    RT_TRY(start_drafts(summary, &drafts));
    RT_TRY(list_sizes(summary, &drafts));
    RT_TRY(list_sampled_calls(summary, !review->job->samples_everything, &drafts));
    list_overflows(summary, &drafts);
    RT_OWNED draft **order = rt_allocate(drafts.count, sizeof(draft *));
    if (!order)
        return RT_FAILURE;
    for (size_t i = 0; i < drafts.count; i++)
        RT_TRY(describe(review, order[i] = rt_keyed_at(&drafts, i)));
    qsort(order, drafts.count, sizeof(draft *), worst_first);
    RT_TRY(name_paths(summary, &drafts, order));
    RT_TRY(publish(review, &drafts, order));
    return rt_records_status();
}

rt_status rt_review_finish(rt_review *review, rt_recoverer *recoverer) {
    for (size_t i = 0; i < review->request_count; i++) {
        rt_audited_site *result = &review->audit->results.items[review->sites[i]];
        rt_rows_finish(&review->rows[i]);
        if (review->requests[i].count > 0) {
            RT_TRY(rt_save_size_rows(&review->rows[i], result));
        } else {
            RT_TRY(rt_study_trees(&review->rows[i], recoverer, !review->job->samples_everything,
                                  result));
            rt_diagnose_site(review->audit, result);
        }
        rt_rows_clear(&review->rows[i]);
    }
    return rt_describe_job(review, recoverer != NULL);
}
