/* The ranks of a communicator as a team: rank 0 leads, and the workers carry out its tasks.
 *
 * So an analysis is plain sequential code on one rank. It can fail anywhere without leaving another
 * rank waiting, and its errors come from one rank. Tasks and replies use no reduction, since the
 * library's reductions are what is in doubt.
 *
 * A user puts an rt_team first in a struct of its own, which its handlers then get back by a cast.
 */
#ifndef RT_MPI_TEAM_H
#define RT_MPI_TEAM_H

#include "base/memory.h"

#include <mpi.h>
#include <stdint.h>

enum { RT_LEADER = 0, RT_TEAM_BUFFERS = 6, RT_PAYLOAD_BUFFER = 0, RT_ARGUMENT_BYTES = 256 };

typedef struct rt_team rt_team;

/* Every rank's part in one task, the leader's too. Whatever fails, it takes part in every message.
 */
typedef rt_status rt_task_handler(rt_team *team, const void *arguments);

typedef struct rt_reply {
    rt_status status;
    uint64_t digest, count; /* these three mean what the task says */
    double seconds;
} rt_reply;

struct rt_team {
    MPI_Comm comm;                    /* the user sets this, */
    rt_task_handler *const *handlers; /* and one of these for each kind of task */
    int rank, size;
    rt_buffer buffers[RT_TEAM_BUFFERS];
    rt_reply reply;
    char message[RT_MESSAGE_SIZE]; /* of this rank's latest failure */
    /* The leader's alone. */
    rt_reply *replies; /* to the latest task */
    size_t reserved[RT_TEAM_BUFFERS];
};

/* Collective. The leader runs `lead`, and every rank returns what that returns. */
int rt_team_work(rt_team *team, int (*lead)(rt_team *team));

/* Sent as bytes, so the ranks must share one architecture. Pointers in it mean nothing. */
typedef struct rt_task {
    int kind;
    const void *arguments;
    size_t argument_bytes;
    const void *payload; /* of any size; it arrives in RT_PAYLOAD_BUFFER */
    size_t payload_bytes;
} rt_task;

/* `RT_TASK(kind, arguments)` or `RT_TASK(kind, arguments, .payload = ...)`, of a variable. */
#define RT_TASK(task_kind, ...) RT_TASK_(task_kind, __VA_ARGS__, )
#define RT_TASK_(task_kind, value, ...)                                                            \
    ((rt_task){.kind = (task_kind),                                                                \
               .arguments = &(value),                                                              \
               .argument_bytes =                                                                   \
                   sizeof(char[sizeof(value) <= RT_ARGUMENT_BYTES ? (int)sizeof(value) : -1]),     \
               __VA_ARGS__})

/* These two are for the leader. */

/* Has every rank carry out the task, and fails if any rank did. */
rt_status rt_team_dispatch(rt_team *team, rt_task task);

/* Makes every rank's buffers at least this large. Their contents are not kept. */
rt_status rt_team_reserve(rt_team *team, const size_t buffer_bytes[RT_TEAM_BUFFERS]);

#endif
