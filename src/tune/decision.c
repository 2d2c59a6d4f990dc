#include "tune/decision.h"

#include "model/bootstrap.h"

#include <math.h>
#include <stdlib.h>

/* A candidate must gain at least these fractions to count as better. Among a dozen candidates,
 * one would pass a bare 95% test by luck, and a smaller gain is not worth a change. */
#define LEAST_ERROR_GAIN 0.02
#define LEAST_TIME_GAIN 0.05

double rt_median(double *values, size_t count, double interval[2]) {
    qsort(values, count, sizeof *values, rt_compare_doubles);
    /* The number of values below the true median is binomial(n, ½). Its deviation is √n / 2, so
     * 1.96 deviations are 0.98 √n. */
    size_t outside = (size_t)fmax((double)count / 2 - 0.98 * sqrt((double)count) - 0.5, 0);
    interval[0] = values[outside];
    interval[1] = values[count - 1 - outside];
    return (values[(count - 1) / 2] + values[count / 2]) / 2;
}

static bool is_clearly_faster(const rt_measurement *a, const rt_measurement *b) {
    return a->seconds_interval[1] < b->seconds_interval[0] &&
           a->seconds < (1 - LEAST_TIME_GAIN) * b->seconds;
}

/* Of two with one error, the earlier dominates unless the later is clearly faster. */
static bool dominates(const rt_measurement *a, const rt_measurement *b) {
    if (a->rms != b->rms)
        return a->rms < b->rms && a->seconds <= b->seconds;
    return a < b ? !is_clearly_faster(b, a) : is_clearly_faster(a, b);
}

bool rt_is_on_front(const rt_measurement *measurements, size_t candidates, size_t candidate) {
    const rt_measurement *own = &measurements[candidate];
    for (const rt_measurement *other = measurements; other < measurements + candidates; other++)
        if (other->eligible && dominates(other, own))
            return false;
    return own->eligible;
}

/* How a candidate compares with the default, over all the message sizes. */
typedef struct score {
    bool eligible;
    bool clearly_better; /* in what the goal minimises: clearly so at some size, and on average */
    double excess; /* its time or error over the goal's limit, at worst; up to 1 meets the goal */
    double log_time, log_error; /* the mean logarithms of its ratios to the default */
    double log_time_interval[2];
} score;

/* Errors can be 0, so this makes 0/0 equal 1 and keeps the logarithm of any ratio finite. */
static double ratio(double a, double b) {
    return a == b ? 1 : fmin(fmax(a / b, 1e-30), 1e30);
}

static score score_of(const rt_candidate_table *table, rt_goal goal, size_t candidate) {
    bool by_error = !isnan(goal.max_error);
    score s = {.eligible = table->allowed[candidate]};
    for (size_t size = 0; size < table->message_sizes; size++) {
        const rt_measurement *usual = &table->measurements[size * table->candidates];
        const rt_measurement *own = usual + candidate;
        double sizes = (double)table->message_sizes;
        s.eligible &= own->eligible && (!isnan(own->rms) || own->too_few_rows);
        if (!by_error)
            s.excess =
                fmax(s.excess, ratio(own->seconds, usual->seconds * (1 + goal.max_slowdown)));
        s.log_time += log(ratio(own->seconds, usual->seconds)) / sizes;
        for (size_t end = 0; end < 2; end++)
            s.log_time_interval[end] +=
                log(ratio(own->seconds_interval[end], usual->seconds)) / sizes;
        if (own->too_few_rows)
            continue;
        if (by_error)
            s.excess = fmax(s.excess, ratio(own->rms, goal.max_error));
        s.log_error += log(ratio(own->rms, usual->rms)) / sizes;
        s.clearly_better |= by_error ? is_clearly_faster(own, usual)
                                     : own->ratio_interval[1] < 1 - LEAST_ERROR_GAIN;
    }
    s.clearly_better &= (by_error ? s.log_time : s.log_error) < 0;
    return s;
}

static bool local_sums_dominate(const rt_candidate_table *table) {
    for (size_t size = 0; size < table->message_sizes; size++)
        if (!(table->measurements[size * table->candidates].collective_share < RT_NEGLIGIBLE_SHARE))
            return false;
    return true;
}

static bool lacks_rows(const rt_candidate_table *table) {
    for (size_t size = 0; size < table->message_sizes; size++)
        if (!table->measurements[size * table->candidates].too_few_rows)
            return false;
    return true;
}

/* Whether `a` should replace `b`, which is earlier. If either misses the goal, the nearer one
 * wins. Otherwise the error decides, unless the goal is to be fastest or the errors are within
 * the noise of each other. Then `a` must be clearly faster. */
static bool beats(score a, score b, bool by_error) {
    if ((a.excess > 1) != (b.excess > 1) || (a.excess > 1 && a.excess != b.excess))
        return a.excess < b.excess;
    if (by_error || fabs(a.log_error - b.log_error) < LEAST_ERROR_GAIN)
        return a.log_time_interval[1] < b.log_time_interval[0] &&
               a.log_time < b.log_time - LEAST_TIME_GAIN;
    return a.log_error < b.log_error;
}

rt_decision rt_decide(const rt_candidate_table *table, rt_goal goal) {
    bool by_error = !isnan(goal.max_error);
    score best = score_of(table, goal, 0);
    bool default_serves = best.eligible && best.excess <= 1;
    if (best.eligible && lacks_rows(table))
        return (rt_decision){RT_KEEP_FEW_ROWS, 0};
    if (default_serves && !by_error && local_sums_dominate(table))
        return (rt_decision){RT_KEEP_LOCAL_DOMINATES, 0};
    size_t chosen = 0;
    for (size_t candidate = 1; candidate < table->candidates; candidate++) {
        score s = score_of(table, goal, candidate);
        if (!s.eligible || (default_serves && (s.excess > 1 || !s.clearly_better)))
            continue;
        if (!best.eligible || (default_serves && chosen == 0) || beats(s, best, by_error)) {
            best = s;
            chosen = candidate;
        }
    }
    if (!best.eligible)
        return (rt_decision){RT_NONE_ELIGIBLE, 0};
    if (best.excess > 1)
        return (rt_decision){RT_UNMET, chosen};
    return (rt_decision){chosen == 0 ? RT_KEEP_NO_GAIN : RT_SWITCH, chosen};
}
