/* Calls with one invalid argument, which MPI refuses through an error handler.
 *
 * To add a mistake, name it here, make it in mistakes.c, and give it to the calls in
 * refused_calls.c that have the argument. If a library does not survive it, say so in libraries.h.
 */
#ifndef RT_TESTS_MISTAKES_H
#define RT_TESTS_MISTAKES_H

#include "programs/program.h"

/* A "null" handle is one such as MPI_OP_NULL. An "unset" one is zero, as a static variable starts.
 * "No" stands for a NULL pointer. */
// clang-format off
#define EACH_MISTAKE(X)                                                                            \
    X(NULL_COMM) X(UNSET_COMM) X(NULL_OP) X(UNSET_OP) X(UNFIT_OP) X(NULL_TYPE) X(UNSET_TYPE)       \
    X(NEGATIVE_COUNT) X(NEGATIVE_RANK) X(RANK_TOO_HIGH) X(RECEIVE_IN_PLACE) X(ALIASED_BUFFERS)     \
    X(NO_SEND_BUFFER) X(NO_RECEIVE_BUFFER) X(NO_ARRAY) X(NO_OUTPUT) X(NULL_GROUP) X(BAD_TAG)       \
    X(BAD_COLOUR) X(WRONG_KIND_OF_COMM) X(NO_REQUEST) X(NULL_REQUEST) X(UNSET_REQUEST)             \
    X(NULL_WINDOW) X(NULL_SESSION)
// clang-format on

#define AS_INDEX(name) INDEX_OF_##name,
enum { EACH_MISTAKE(AS_INDEX) MISTAKES };

/* Each is a bit, so that a number can hold a set of them. */
#define AS_BIT(name) name = 1 << INDEX_OF_##name,
typedef enum mistake { EACH_MISTAKE(AS_BIT) } mistake;

/* All that any call takes. A mistake spoils one of them. */
typedef struct arguments {
    MPI_Comm comm;
    MPI_Op op;
    MPI_Datatype type;
    MPI_Group group;
    MPI_Win window;
    int count, rank, tag, colour;
    const char *text_tag;
    void *send, *receive;
    const int *counts;
    const MPI_Count *large_counts;
    void *output;         /* room for a handle, a flag or an index */
    MPI_Request *request; /* of a sum that is under way */
} arguments;

typedef struct refused_call {
    const char *name;
    int (*make)(arguments *);
    int mistakes; /* those that its parameters allow */
} refused_call;

/* refused_calls.c */
extern const refused_call refused_calls[];
extern const int refused_call_count;

/* handlers.c */
typedef enum way_out { RETURNS, JUMPS, THROWS, WAYS_OUT } way_out;

/* The objects that have a handler. The first is the communicator on which the mistake is made. */
typedef enum owner { OWN_COMM, WORLD_COMM, SELF_COMM, WINDOW, OWNERS } owner;

typedef struct refusal {
    int error_class;
    int handler_calls[OWNERS];
} refusal;

/* These give the objects in `a` and the predefined communicators a handler each, and make their
 * errors fatal again. */
void install_handlers(const arguments *a, bool in_session);
void remove_handlers(const arguments *a, bool in_session);
refusal attempt(const refused_call *call, arguments *a, way_out way);

#endif
