/* The start and the end of an audit. interception/wrap_lifetime.c decides when they come. */
#ifndef RT_AUDIT_RUNTIME_LIFETIME_LIFETIME_H
#define RT_AUDIT_RUNTIME_LIFETIME_LIFETIME_H

#include "audit/runtime/audit.h"

/* Collective over `comm`, which has all the job's ranks. The audit owns it from then on. */
void rt_audit_start(MPI_Comm comm);

/* Collective. Reviews the samples and writes the audit file. A new audit may start afterwards. */
void rt_audit_finish(void);

#endif
