/* Making the audit's communicator, which is safe only if every rank has the audit library. A rank
 * without it would take our messages for the program's. If one lacks it, these stop the job. */
#ifndef RT_AUDIT_RUNTIME_HANDSHAKE_H
#define RT_AUDIT_RUNTIME_HANDSHAKE_H

#include "audit/runtime/audit.h"

MPI_Comm rt_handshake_in_world(void);

#ifdef RT_HAVE_MPI_SESSION_INIT
/* MPI_COMM_NULL if the library cannot make one. */
MPI_Comm rt_handshake_in_session(MPI_Session session);
#endif

#endif
