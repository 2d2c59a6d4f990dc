/* Warnings of calls that no audit covers, so that none is missed in silence. */
#ifndef RT_AUDIT_RUNTIME_INTERCEPTION_UNAUDITED_H
#define RT_AUDIT_RUNTIME_INTERCEPTION_UNAUDITED_H

/* One line, from the job's first rank, and once. */
void rt_warn_unaudited(const char *message);

/* For a reduction that comes while no audit runs. */
void rt_note_unaudited_call(void);

#endif
