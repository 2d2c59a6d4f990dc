/* Loading and calling the audit's tools, which audit/tools/tools.h describes.
 *
 * private_tools.c also defines rt_symbolize, rt_symbols_clear and rt_locate_on_host. Inside the
 * recorder these take the place of the real functions, and pass their calls on to the tools. So the
 * review's code is the same here as in `roundtree report`, yet links no libdw or hwloc. */
#ifndef RT_AUDIT_RUNTIME_LIFETIME_PRIVATE_TOOLS_H
#define RT_AUDIT_RUNTIME_LIFETIME_PRIVATE_TOOLS_H

#include "result/audit.h"

/* Notes which file holds the tools, when the recorder is loaded from the same folder. */
void rt_find_tools(const char *folder);

/* Loads the tools now. Otherwise the first use does. */
rt_status rt_load_tools(void);

/* Fails and sets *is_taken if a file of that name exists. */
rt_status rt_write_audit_file(const char *path, const rt_audit_result *audit, bool *is_taken);

#endif
