/* A random, legal MPI program: what its parts share.
 *
 * Every rank takes the same steps in the same order, and skips those on a communicator that it is
 * not in. No rank waits for anything that a later step starts, so no script can deadlock. */
#ifndef RT_TESTS_PROGRAM_H
#define RT_TESTS_PROGRAM_H

#include "programs/dice.h"
#include "programs/libraries.h"

#include <mpi.h>
#include <pthread.h>
#include <stddef.h>

#define LENGTH(array) ((int)(sizeof(array) / sizeof *(array)))

enum { MOST_RANKS = 8, PERSISTENT_PLACES = 4, MOST_PENDING = 64 };
enum { WORLD_SLOT, SELF_SLOT, FIRST_MADE_SLOT, SLOTS = 8, NO_SLOT = -1 };

typedef enum collective {
    ALLREDUCE,
    REDUCE,
    REDUCE_SCATTER,
    REDUCE_SCATTER_BLOCK,
    SCAN,
    EXSCAN,
    COLLECTIVES
} collective;

typedef enum call_mode { BLOCKING, NONBLOCKING, PERSISTENT, MODES } call_mode;

/* A datatype with an op. The audit covers those before AUDITED_OPERANDS. */
typedef enum operand {
    FLOAT_SUM,
    DOUBLE_SUM,
    FLOAT_COMPLEX_SUM,
    DOUBLE_COMPLEX_SUM,
    AUDITED_OPERANDS,
    INT_SUM = AUDITED_OPERANDS,
    DOUBLE_MAX,
    DOUBLE_USER_SUM,
    DERIVED_USER_SUM,
    OPERANDS
} operand;

typedef struct reduction {
    collective collective;
    call_mode mode;
    operand operand;
    bool large_count, in_place, between_groups;
    int rank, ranks, root;
    int count;  /* as MPI is told it */
    int length; /* of the input, in elements */
    int result_first, result_length;
    unsigned contributors; /* to this rank's result: a bit for each rank of the job */
    dice inputs;
    void *send, *receive;
    MPI_Datatype type_to_free;
    int shares[MOST_RANKS];
    MPI_Count large_shares[MOST_RANKS];
} reduction;

/* Anything that has a request. */
typedef struct operation {
    MPI_Request request;
    int slot;
    bool pending; /* until a wait or a test completes it */
    bool was_started;
    bool owns_buffers; /* until any call reports completion */
    bool unmatched;    /* a receive whose send is in a later step */
    reduction *reduction;
    int *message, expected_message;
} operation;

/* One place in the script's table of communicators. After a split, ranks hold different ones. */
typedef struct slot {
    MPI_Comm comm;
    bool filled; /* on some rank, perhaps not this one */
    bool listening;
    int message; /* which the wildcard receive expects */
} slot;

/* One thread's state. */
typedef struct player {
    slot slots[SLOTS];
    operation *persistent[PERSISTENT_PLACES];
    operation *pending[MOST_PENDING];
    int pending_count;
    dice own; /* for choices in which ranks may differ */
    bool in_session, in_thread, may_start_threads;
    bool half_started;  /* see LONE_SESSION_IS_HALF_STARTED */
    bool library_locks; /* as it does once threads may call it */
} player;

/* main.c */
extern int job_rank;
int job_rank_of(MPI_Group group, int rank);
void *allocate(size_t bytes);

/* failure.c */
/* Names what follows in any complaint, and gives it a minute before it counts as a hang. */
void begin_stage(const char *name);
_Noreturn void give_up(const char *why);

/* script.c */
void play(player *p, MPI_Comm world, MPI_Comm self, dice d, int steps);

/* communicators.c */
int rank_in(MPI_Comm comm);
int size_of(MPI_Comm comm);
MPI_Comm communicator_from(player *p, int parent, dice d);
void empty_slot(player *p, int index, dice d);

/* attributes.c */
void attributes_open(void);
void attributes_close(void);
void attach_attribute(MPI_Comm comm, MPI_Comm self, dice d);
/* Whether `comm` has the attribute. Its callbacks otherwise keep to this rank. */
bool let_callbacks_communicate(MPI_Comm comm, bool allowed);
void detach_attribute(MPI_Comm comm);

/* reductions.c */
reduction *reduction_new(MPI_Comm comm, call_mode mode, dice d);
/* A blocking one with two buffers, for a caller that makes the MPI call itself. */
reduction *allreduce_new(MPI_Comm comm, operand of, dice d);
void reduction_fill(reduction *r);
/* Checks the result, and overwrites the buffers. */
void reduction_check(reduction *r);
void reduction_free(reduction *r);
void reduce_blocking(MPI_Comm comm, dice d);
void sum_one_double(MPI_Comm comm, call_mode mode, dice d);

/* calls.c */
void make_user_op(void);
void call_reduction(reduction *r, MPI_Comm comm, MPI_Request *request);

/* requests.c */
operation *operation_new(int index);
void add_pending(player *p, operation *o);
/* Completes `wanted`, and perhaps others with it. All but persistent ones are then gone. */
void finish(player *p, operation *wanted);
/* Has some request reported complete, unless it draws one that cannot be yet. */
void advance(player *p);
void finish_slot(player *p, int index);
void free_persistent(player *p, int place);

/* messages.c */
void listen_on(player *p, int index, dice d);
void answer_on(player *p, int index);

/* exchanges.c */
/* `comm` must have no other messages under way. `own` are the dice in which ranks may differ. */
void exchange_messages(MPI_Comm comm, dice d, dice *own);

/* mistakes.c */
void make_mistakes(const player *p, MPI_Comm comm, dice d);

/* plugins.c */
void use_plugins(MPI_Comm comm, dice d);

/* stacks.c */
enum { USUAL_STACK = 0 };
pthread_t start_thread(void *(*work)(void *), void *argument, int stack_kib);

/* tally.c */
extern const char *const collective_names[COLLECTIVES];
void tally_call(const reduction *r);
extern _Thread_local bool tally_is_paused;
void tally_result(uint64_t digest);
void tally_gather(MPI_Comm world);
void tally_print(void);

#endif
