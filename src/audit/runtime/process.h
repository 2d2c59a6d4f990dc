/* What the library checks of its process, so that an audit never fails to happen in silence. */
#ifndef RT_AUDIT_RUNTIME_PROCESS_H
#define RT_AUDIT_RUNTIME_PROCESS_H

/* Exits with a message if the program uses another MPI than this library. */
void rt_require_own_mpi(void);

void rt_note_mpi_started(void);

/* One line, from the job's first rank, and once. */
void rt_warn_unaudited(const char *message);

/* For a reduction that comes while no audit runs. */
void rt_note_unaudited_call(void);

#endif
