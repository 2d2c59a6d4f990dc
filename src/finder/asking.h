/* Asks the user's function for sums, in as few calls as it can take them.
 *
 * A question is written into `values`, and then queued with the place for its answer:
 *
 *     ...fill asker->values...
 *     RT_TRY(rt_ask(asker, &answer));
 *     ...more questions...
 *     RT_TRY(rt_hear_answers(asker));
 *
 * Zeros change no sum. So a question that has numbers only at the first leaves is about the tree
 * that is left when the others are taken out. */
#ifndef RT_FINDER_ASKING_H
#define RT_FINDER_ASKING_H

#include <roundtree/find.h>

#include "tree/probe.h"

typedef struct rt_question {
    double *total; /* to which its sum is added; if NULL, that is compared with `expected` */
    double expected;
} rt_question;

typedef struct rt_asker {
    rt_sums_function *function;
    void *context;
    size_t leaves;
    rt_format format;
    size_t capacity; /* of the queue */

    double *values; /* one for each leaf; all are 0 again after each question */
    uint64_t sums, calls;
    uint64_t surprises; /* the sums that were not as expected */
    uint64_t draws;     /* of random bits so far */

    size_t queued;
    char *packed;
    rt_question *questions;
    double *results;
} rt_asker;

#define RT_SCOPED_ASKER __attribute__((cleanup(rt_asker_clear))) rt_asker

/* The caller has set the first five members, and zeroed the rest. */
rt_status rt_asker_start(rt_asker *asker);
void rt_asker_clear(rt_asker *asker);

/* The sum will have been added to *total once the answers are heard. */
rt_status rt_ask(rt_asker *asker, double *total);
rt_status rt_expect(rt_asker *asker, double expected);
rt_status rt_hear_answers(rt_asker *asker);

/* Sets the probes' answers, for the tree of the first `leaves` leaves. */
rt_status rt_answer_probes(rt_asker *asker, size_t leaves, rt_probe *probes, size_t count);

/* The whole numbers up to this one are all in the format. A question whose units add up to more
 * must be asked in several parts. */
size_t rt_countable(const rt_asker *asker);

uint64_t rt_draw_bits(rt_asker *asker);

#endif
