#include "mpi/team.h"

#include "mpi/waiting.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>

/* The team's own kinds of task: to end, to grow the buffers, and to have a rank that failed send
 * its error message to the leader. */
enum { STOP = -1, RESERVE = -2, EXPLAIN = -3 };

/* What the leader broadcasts to start a task. */
typedef struct envelope {
    int kind;
    size_t payload_bytes;
    union {
        int exit_status, failed_rank;
        size_t buffer_bytes[RT_TEAM_BUFFERS];
        char arguments[RT_ARGUMENT_BYTES];
    };
} envelope;

static rt_status grow_buffers(rt_team *team, const size_t *buffer_bytes) {
    for (size_t i = 0; i < RT_TEAM_BUFFERS; i++) {
        rt_buffer *buffer = &team->buffers[i];
        if (buffer_bytes[i] <= buffer->bytes)
            continue;
        char *larger;
        RT_TRY(RT_NEW_ALIGNED(larger, buffer_bytes[i]));
        free(buffer->memory);
        *buffer = (rt_buffer){larger, buffer_bytes[i]};
    }
    return RT_OK;
}

static rt_status send_message(rt_team *team, int from) {
    if (team->rank == from)
        MPI_Send(team->message, RT_MESSAGE_SIZE, MPI_CHAR, RT_LEADER, 0, team->comm);
    if (team->rank == RT_LEADER)
        MPI_Recv(team->message, RT_MESSAGE_SIZE, MPI_CHAR, from, 0, team->comm, MPI_STATUS_IGNORE);
    return RT_OK;
}

static rt_status run_handler(rt_team *team, const envelope *e) {
    switch (e->kind) {
    case RESERVE: return grow_buffers(team, e->buffer_bytes);
    case EXPLAIN: return send_message(team, e->failed_rank);
    default: return team->handlers[e->kind](team, e->arguments);
    }
}

/* One task, on any rank. The leader passes the envelope in, and the workers receive it into *e. */
static void carry_out(rt_team *team, envelope *e) {
    rt_broadcast_politely(e, sizeof *e, team->comm);
    if (e->kind == STOP)
        return;
    if (e->payload_bytes > 0)
        MPI_Bcast(team->buffers[RT_PAYLOAD_BUFFER].memory, (int)e->payload_bytes, MPI_BYTE,
                  RT_LEADER, team->comm);
    team->reply.status = run_handler(team, e);
    if (team->reply.status != RT_OK)
        snprintf(team->message, sizeof team->message, "%s", rt_last_error());
    rt_gather_politely(&team->reply, team->replies, sizeof team->reply, team->comm);
}

static rt_status carry_out_and_check(rt_team *team, envelope *e) {
    carry_out(team, e);
    int failed = 0;
    while (failed < team->ranks && team->replies[failed].status == RT_OK)
        failed++;
    if (failed == team->ranks)
        return RT_OK;
    rt_status status = team->replies[failed].status;
    if (failed != RT_LEADER)
        carry_out(team, &(envelope){.kind = EXPLAIN, .failed_rank = failed});
    return RT_FAIL(status, "rank %d: %s", failed, team->message);
}

rt_status rt_team_reserve(rt_team *team, const size_t buffer_bytes[RT_TEAM_BUFFERS]) {
    envelope e = {.kind = RESERVE};
    bool grows = false;
    for (size_t i = 0; i < RT_TEAM_BUFFERS; i++) {
        grows |= buffer_bytes[i] > team->reserved[i];
        e.buffer_bytes[i] = buffer_bytes[i] > team->reserved[i]
                                ? RT_MAX(buffer_bytes[i], 2 * team->reserved[i])
                                : team->reserved[i];
    }
    if (grows)
        RT_TRY(carry_out_and_check(team, &e));
    memcpy(team->reserved, e.buffer_bytes, sizeof team->reserved);
    return RT_OK;
}

rt_status rt_team_dispatch(rt_team *team, rt_task task) {
    envelope e = {.kind = task.kind, .payload_bytes = task.payload_bytes};
    RT_REQUIRE(task.payload_bytes <= INT_MAX, "a task of %zu bytes is too large to send",
               task.payload_bytes);
    RT_TRY(
        rt_team_reserve(team, (size_t[RT_TEAM_BUFFERS]){[RT_PAYLOAD_BUFFER] = task.payload_bytes}));
    if (task.arguments)
        memcpy(e.arguments, task.arguments, task.argument_bytes);
    if (task.payload && task.payload_bytes > 0)
        memcpy(team->buffers[RT_PAYLOAD_BUFFER].memory, task.payload, task.payload_bytes);
    return carry_out_and_check(team, &e);
}

int rt_team_work(rt_team *team, int (*lead)(rt_team *team)) {
    envelope e = {.kind = STOP, .exit_status = RT_FAILURE};
    MPI_Comm_rank(team->comm, &team->rank);
    MPI_Comm_size(team->comm, &team->ranks);
    if (team->rank == RT_LEADER && RT_NEW(team->replies, (size_t)team->ranks) == RT_OK)
        e.exit_status = lead(team);
    do
        carry_out(team, &e);
    while (e.kind != STOP);
    for (size_t i = 0; i < RT_TEAM_BUFFERS; i++)
        rt_release(&team->buffers[i].memory);
    rt_release(&team->replies);
    return e.exit_status;
}
