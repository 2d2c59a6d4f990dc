/* Checking that every rank has the audit library, and then making the audit's communicator.
 *
 * A user may preload the library on only some hosts. A rank without it would then take our first
 * message for one of the program's, and compute a wrong result in silence. So we send no data until
 * all ranks have passed a barrier that only ranks with the library can reach. handshake.c
 * says how we keep that barrier from matching a collective of the program. A job that starts with
 * a session needs no barrier, as it makes its communicator under a name that only we use.
 *
 * If that barrier does not end, the missing ranks either lack the library or are merely late. Where
 * MPI_Init is known to wait for all ranks, nobody can be late, so we stop the job with a message.
 * Elsewhere one rank warns, and all go on waiting. */
#ifndef RT_AUDIT_RUNTIME_LIFETIME_HANDSHAKE_H
#define RT_AUDIT_RUNTIME_LIFETIME_HANDSHAKE_H

#include "audit/runtime/audit.h"

/* Call this right after MPI_Init. It is collective, and returns the audit's communicator. */
MPI_Comm rt_handshake_in_world(void);

#ifdef RT_HAVE_MPI_SESSION_INIT
/* The same for a job that starts MPI with a session. Returns MPI_COMM_NULL if the library cannot
 * make the communicator. */
MPI_Comm rt_handshake_in_session(MPI_Session session);
#endif

#endif
