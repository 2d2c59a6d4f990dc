/* The ranks of a communicator as a team: rank 0 leads, and the workers carry out its tasks.
 *
 *     leader                            workers
 *     lead() runs                       wait for a task
 *       rt_team_dispatch --- task --->
 *       runs the task's handler         run the task's handler
 *                        <-- replies --
 *     lead() returns     --- stop --->  return from rt_team_work
 *
 * So an analysis is plain sequential code on one rank. It can fail anywhere without leaving
 * another rank waiting, and its errors come from one rank. Tasks and replies use no reduction,
 * since the library's reductions are what is in doubt.
 *
 * To give handlers more state, make an rt_team the first member of a larger struct, and cast the
 * pointer that they get back to that. */
#ifndef RT_MPI_TEAM_H
#define RT_MPI_TEAM_H

#include "base/memory.h"

#include <mpi.h>
#include <stdint.h>

enum { RT_LEADER = 0, RT_TEAM_BUFFERS = 6, RT_PAYLOAD_BUFFER = 0, RT_ARGUMENT_BYTES = 256 };

typedef struct rt_team rt_team;

/* Every rank's part in one task, the leader's too. Even if something fails, a handler must take
 * part in all of its task's messages, or the other ranks would wait for ever. */
typedef rt_status rt_task_handler(rt_team *team, const void *arguments);

typedef struct rt_reply {
    rt_status status;
    uint64_t digest, count; /* these three mean what the task says */
    double seconds;
} rt_reply;

struct rt_team {
    /* The caller sets these two before rt_team_work. */
    MPI_Comm comm;
    rt_task_handler *const *handlers; /* indexed by the kind of task */

    int rank, ranks;
    rt_buffer buffers[RT_TEAM_BUFFERS]; /* for the handlers; see rt_team_reserve */
    rt_reply reply;                     /* a handler fills in all but its status */
    char message[RT_MESSAGE_SIZE];      /* of this rank's latest failure */
    /* The leader's alone. */
    rt_reply *replies;                /* each rank's, to the latest task */
    size_t reserved[RT_TEAM_BUFFERS]; /* the bytes that every rank has in each buffer */
};

/* Collective. The leader runs `lead`, and every rank returns what that returns. */
int rt_team_work(rt_team *team, int (*lead)(rt_team *team));

/* The arguments and the payload are sent as bytes. So the ranks must share one architecture, and
 * a pointer in them means nothing to a worker. */
typedef struct rt_task {
    int kind; /* 0 or more */
    const void *arguments;
    size_t argument_bytes;
    const void *payload; /* of any size; it arrives in RT_PAYLOAD_BUFFER */
    size_t payload_bytes;
} rt_task;

/* `RT_TASK(kind, arguments)` or `RT_TASK(kind, arguments, .payload = ...)`, where `arguments` is
 * a variable. It does not compile if that has more than RT_ARGUMENT_BYTES. */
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
