// Plants a bug in a job's halo exchange. Preload it. From message number FAULT_AT on, rank 0 finds
// the doubles that it receives multiplied by 1 + FAULT_SIZE. At the end it prints how many came.
#include <mpi.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

enum { MAX_RECEIVES = 1024 };

typedef struct {
    MPI_Request request;
    double *values;
    int count;
    bool persistent;
    bool started;
    bool awaited;
} Receive;

static Receive receives[MAX_RECEIVES];
static int receive_count;
static long messages;

static double setting(const char *name) {
    const char *text = getenv(name);
    return text ? strtod(text, NULL) : 0;
}

static bool is_rank_zero(void) {
    int rank = 0;
    PMPI_Comm_rank(MPI_COMM_WORLD, &rank);
    return rank == 0;
}

static Receive *find(MPI_Request request) {
    for (int i = 0; i < receive_count; i++)
        if (receives[i].request == request)
            return &receives[i];
    return NULL;
}

static void remember(MPI_Request request, void *values, int count, MPI_Datatype type,
                     bool persistent) {
    if (type != MPI_DOUBLE || count == 0 || !is_rank_zero())
        return;
    if (receive_count == MAX_RECEIVES) {
        fputs("halo: too many receives\n", stderr);
        abort();
    }
    receives[receive_count++] = (Receive){request, values, count, persistent, !persistent, false};
}

static void forget(Receive *receive) {
    *receive = receives[--receive_count];
}

// A wait clears the handles, so the receives are marked before it.
static void mark_awaited(int count, const MPI_Request *requests) {
    for (int i = 0; i < count; i++) {
        Receive *receive = find(requests[i]);
        if (receive)
            receive->awaited = receive->started;
    }
}

static void spoil_awaited(void) {
    for (int i = receive_count - 1; i >= 0; i--) {
        Receive *receive = &receives[i];
        if (!receive->awaited)
            continue;
        const double factor =
            (double)++messages >= setting("FAULT_AT") ? 1 + setting("FAULT_SIZE") : 1;
        for (int j = 0; j < receive->count; j++)
            receive->values[j] *= factor;
        receive->awaited = receive->started = false;
        if (!receive->persistent)
            forget(receive);
    }
}

int MPI_Irecv(void *buf, int count, MPI_Datatype datatype, int source, int tag, MPI_Comm comm,
              MPI_Request *request) {
    const int error = PMPI_Irecv(buf, count, datatype, source, tag, comm, request);
    remember(*request, buf, count, datatype, false);
    return error;
}

int MPI_Recv_init(void *buf, int count, MPI_Datatype datatype, int source, int tag, MPI_Comm comm,
                  MPI_Request *request) {
    const int error = PMPI_Recv_init(buf, count, datatype, source, tag, comm, request);
    remember(*request, buf, count, datatype, true);
    return error;
}

int MPI_Startall(int count, MPI_Request array_of_requests[]) {
    for (int i = 0; i < count; i++) {
        Receive *receive = find(array_of_requests[i]);
        if (receive)
            receive->started = true;
    }
    return PMPI_Startall(count, array_of_requests);
}

int MPI_Request_free(MPI_Request *request) {
    Receive *receive = find(*request);
    if (receive)
        forget(receive);
    return PMPI_Request_free(request);
}

int MPI_Wait(MPI_Request *request, MPI_Status *status) {
    mark_awaited(1, request);
    const int error = PMPI_Wait(request, status);
    spoil_awaited();
    return error;
}

int MPI_Waitall(int count, MPI_Request array_of_requests[], MPI_Status *array_of_statuses) {
    mark_awaited(count, array_of_requests);
    const int error = PMPI_Waitall(count, array_of_requests, array_of_statuses);
    spoil_awaited();
    return error;
}

// PETSc's matrix assembly ends its receives here. They are no halos, so they stay as they are.
int MPI_Waitany(int count, MPI_Request array_of_requests[], int *index, MPI_Status *status) {
    for (int i = 0; i < count; i++) {
        Receive *receive = find(array_of_requests[i]);
        if (receive && !receive->persistent)
            forget(receive);
    }
    return PMPI_Waitany(count, array_of_requests, index, status);
}

__attribute__((destructor)) static void print_count(void) {
    if (messages > 0)
        fprintf(stderr, "halo: %ld messages\n", messages);
}
