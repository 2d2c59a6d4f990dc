/* What the runner's files share: every rank's state, and the orders. */
#ifndef RT_RECOVER_RUNNER_PRIVATE_H
#define RT_RECOVER_RUNNER_PRIVATE_H

#include "collectives/channel.h"
#include "mpi/waiting.h"
#include "recover/runner.h"

enum { RT_LEADER = 0 };

typedef enum rt_task_kind {
    RT_TASK_STOP,
    RT_TASK_RESERVE,
    RT_TASK_EXPLAIN,
    RT_TASK_SELECT,
    RT_TASK_PREPARE_INPUTS,
    RT_TASK_SCATTER_INPUTS,
    RT_TASK_LOCATE,
    RT_TASK_RUN,
    RT_TASK_TIME,
    RT_TASK_SUBSET,
    RT_TASK_SEND_TRACES,
} rt_task_kind;

typedef enum rt_buffer_role {
    RT_BUFFER_PAYLOAD, /* what follows an order */
    RT_BUFFER_SEND,
    RT_BUFFER_RECEIVE,
    RT_BUFFER_OUTPUT,
    RT_BUFFER_VALUES,
    RT_BUFFER_SHARES,
    RT_BUFFERS,
} rt_buffer_role;

/* Sent as bytes, so the ranks must share one architecture. Pointers in it mean nothing. */
typedef struct rt_task {
    rt_task_kind kind;
    size_t payload_bytes;
    union {
        int exit_status;
        size_t sizes[RT_BUFFERS];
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
} rt_task;

struct rt_runner {
    MPI_Comm control; /* orders and replies */
    MPI_Comm work;    /* the calls under study */
    int rank, size;
    rt_algorithm algorithm;
    rt_experiment experiment; /* with this rank's part of the inputs */
    rt_inputs *inputs;
    rt_tree *local;
    rt_trace trace;
    rt_buffer buffers[RT_BUFFERS];
    rt_reply reply;
    char message[RT_MESSAGE_SIZE]; /* of this rank's latest failure */

    /* The leader's alone. */
    rt_reply *replies;
    size_t reserved[RT_BUFFERS]; /* on every rank */
    const void *given;           /* what the order in hand reads, and */
    void *taken, *taken_too;     /* where it leaves what it collects */
};

/* Has every rank carry out the order, and fails if any rank did. */
rt_status rt_runner_dispatch(rt_runner *runner, const rt_task *order, const void *payload);

/* Makes every rank's stores at least this large. */
rt_status rt_runner_reserve(rt_runner *runner, const size_t sizes[RT_BUFFERS]);

/* How a rank carries out an order. Whatever fails, it takes part in every message. */
typedef rt_status rt_task_handler(rt_runner *runner, const rt_task *order);
rt_task_handler rt_do_select, rt_do_prepare_inputs, rt_do_scatter_inputs, rt_do_locate, rt_do_run,
    rt_do_time, rt_do_send_traces;

#endif
