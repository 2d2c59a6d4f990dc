/* What the crew's files share: every rank's state, and the orders. */
#ifndef RT_RECOVER_RUNNER_PRIVATE_H
#define RT_RECOVER_RUNNER_PRIVATE_H

#include "collectives/channel.h"
#include "mpi/waiting.h"
#include "recover/runner.h"

enum { RT_LEADER = 0 };

typedef enum rt_verb {
    RT_VERB_DISMISS,
    RT_VERB_RESERVE,
    RT_VERB_EXPLAIN,
    RT_VERB_SELECT,
    RT_VERB_PREPARE_INPUTS,
    RT_VERB_SCATTER_INPUTS,
    RT_VERB_LOCATE,
    RT_VERB_RUN,
    RT_VERB_TIME,
    RT_VERB_DETACH,
    RT_VERB_SEND_TRACES,
} rt_verb;

typedef enum rt_store {
    RT_STORE_PAYLOAD, /* what follows an order */
    RT_STORE_SEND,
    RT_STORE_RECEIVE,
    RT_STORE_OUTPUT,
    RT_STORE_VALUES,
    RT_STORE_SHARES,
    RT_STORES,
} rt_store;

/* Sent as bytes, so the ranks must share one architecture. Pointers in it mean nothing. */
typedef struct rt_order {
    rt_verb verb;
    size_t payload_bytes;
    union {
        int exit_status;
        size_t sizes[RT_STORES];
        struct {
            int first, end;
        } ranks;
        struct {
            rt_collective collective;
            rt_algorithm algorithm;
        } select;
        struct {
            rt_experiment experiment;
            rt_inputs model;
            size_t local_leaves;
        } inputs;
        rt_batch batch;
    };
} rt_order;

struct rt_crew {
    MPI_Comm control; /* orders and replies */
    MPI_Comm work;    /* the calls under study */
    int rank, size;
    rt_algorithm algorithm;
    rt_experiment experiment; /* with this rank's part of the inputs */
    rt_inputs *inputs;
    rt_tree *local;
    rt_trace trace;
    rt_buffer stores[RT_STORES];
    rt_reply reply;
    char message[RT_MESSAGE_SIZE]; /* of this rank's latest failure */

    /* The leader's alone. */
    rt_reply *replies;
    size_t reserved[RT_STORES]; /* on every rank */
    const void *given;          /* what the order in hand reads, and */
    void *taken, *taken_too;    /* where it leaves what it collects */
};

/* Has every rank carry out the order, and fails if any rank did. */
rt_status rt_crew_order(rt_crew *crew, const rt_order *order, const void *payload);

/* Makes every rank's stores at least this large. */
rt_status rt_crew_reserve(rt_crew *crew, const size_t sizes[RT_STORES]);

/* How a rank carries out an order. Whatever fails, it takes part in every message. */
typedef rt_status rt_duty(rt_crew *crew, const rt_order *order);
rt_duty rt_do_select, rt_do_prepare_inputs, rt_do_scatter_inputs, rt_do_locate, rt_do_run,
    rt_do_time, rt_do_send_traces;

#endif
