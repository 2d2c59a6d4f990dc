#include "audit/runtime/ordering/arrival.h"

#include "audit/runtime/interception/handles.h"

#ifdef MPICH_NUMVERSION
/* Returns the communicator's handler if that is the program's own, and puts a silent one in its
 * place. Others are left alone, since on MPICH, to set one that was never set has effects. */
static MPI_Errhandler mute(MPI_Comm comm) {
    MPI_Errhandler handler;
    PMPI_Comm_get_errhandler(comm, &handler);
    if (RT_STORAGE_OF(handler) == RT_BUILT_IN)
        return MPI_ERRHANDLER_NULL;
    PMPI_Comm_set_errhandler(comm, MPI_ERRORS_RETURN);
    return handler;
}

static void unmute(MPI_Comm comm, MPI_Errhandler handler) {
    if (handler == MPI_ERRHANDLER_NULL)
        return;
    PMPI_Comm_set_errhandler(comm, handler);
    PMPI_Errhandler_free(&handler);
}

/* MPICH raises a failed receive's error here, and again when the receive is completed. The
 * program's handler should hear of it once. Where other threads may call MPI we cannot mute it, as
 * it would miss their errors. */
static int get_status(MPI_Request handle, int *is_complete, MPI_Status *status) {
    if (rt_audit.threaded)
        return PMPI_Request_get_status(handle, is_complete, status);
    MPI_Errhandler of_world = mute(MPI_COMM_WORLD);
    MPI_Errhandler of_self = mute(MPI_COMM_SELF);
    int code = PMPI_Request_get_status(handle, is_complete, status);
    unmute(MPI_COMM_SELF, of_self);
    unmute(MPI_COMM_WORLD, of_world);
    return code;
}
#else
static int get_status(MPI_Request handle, int *is_complete, MPI_Status *status) {
    return PMPI_Request_get_status(handle, is_complete, status);
}
#endif

/* A receive that was cancelled has no sender, and its status may hold anything. */
static int sender_of(const MPI_Status *status) {
    int was_cancelled = 0;
    PMPI_Test_cancelled(status, &was_cancelled);
    return was_cancelled ? MPI_ANY_SOURCE : status->MPI_SOURCE;
}

bool rt_has_arrived(rt_receive *receive) {
    if (receive->has_arrived)
        return true;
    MPI_Status status = {0};
    int is_complete = 0;
    if (get_status(receive->handle, &is_complete, &status) == MPI_SUCCESS && !is_complete)
        return false;
    if (receive->given_source == MPI_ANY_SOURCE)
        receive->turn.source = sender_of(&status);
    receive->has_arrived = true;
    return true;
}
