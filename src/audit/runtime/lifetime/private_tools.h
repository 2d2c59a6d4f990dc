/* Reaching the audit's tools (tools/tools.h), which are loaded apart from the job.
 *
 * This file's source also defines rt_symbolize, rt_symbols_clear and rt_locate_on_host. They pass
 * their calls on to the tools, and take the place of the real ones in the recorder's library. */
#ifndef RT_AUDIT_RUNTIME_LIFETIME_PRIVATE_TOOLS_H
#define RT_AUDIT_RUNTIME_LIFETIME_PRIVATE_TOOLS_H

#include "result/audit.h"

/* Notes which file holds the tools, when the recorder is loaded from the same folder. */
void rt_find_tools(const char *folder);

/* Loads the tools now. Otherwise the first use does. */
rt_status rt_load_tools(void);

rt_status rt_write_audit_file(const char *path, const rt_audit_result *audit, bool *is_taken);

#endif
