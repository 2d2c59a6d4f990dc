/* Making the audit's communicator, which is safe only if every rank has the audit library. A rank
 * without it would take our messages for the program's.
 *
 * From one rank, another that lacks the library looks the same as one that is late. So the job is
 * stopped only if MPI_Init is known to have waited for all ranks, which rules out lateness.
 * Otherwise one rank warns, and all go on waiting. */
#ifndef RT_AUDIT_RUNTIME_LIFETIME_HANDSHAKE_H
#define RT_AUDIT_RUNTIME_LIFETIME_HANDSHAKE_H

#include "audit/runtime/audit.h"

MPI_Comm rt_handshake_in_world(void);

#ifdef RT_HAVE_MPI_SESSION_INIT
/* Returns MPI_COMM_NULL if the library cannot make one. */
MPI_Comm rt_handshake_in_session(MPI_Session session);
#endif

#endif
