/* Warnings of calls that no audit covers, so that none is missed in silence. */
#ifndef RT_AUDIT_RUNTIME_INTERCEPTION_UNAUDITED_H
#define RT_AUDIT_RUNTIME_INTERCEPTION_UNAUDITED_H

/* Prints one line, only on the job's first rank, and only the first time. */
void rt_warn_unaudited(const char *message);

/* Call this for a reduction that comes while no audit is active. It warns if one has ended. */
void rt_note_unaudited_call(void);

#endif
