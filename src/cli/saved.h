/* Reading saved results, audits and spools. */
#ifndef RT_CLI_SAVED_H
#define RT_CLI_SAVED_H

#include "cli/options.h"
#include "document/result.h"

/* `path` is a JSON file, a spool, or a folder of spools. It may also be the audit file that a
 * killed job never wrote; the spools that the job left beside that path are then read. */
rt_status cli_read_document(const char *path, json_t **document);

/* Makes the audit's document from the spools of one job. Each path is a spool or a folder. */
rt_status cli_read_spools(const char *const *paths, size_t count, json_t **document);

/* Both read what cli_read_document does into a blank record, and fail if another command made it.
 */
rt_status cli_read_result(const char *path, const char *command, const rt_schema *schema,
                          void *result);
rt_status cli_read_audit(const char *path, rt_audit_result *audit);

/* Takes the sites that match an --ignore pattern out of the audit. Each pattern that matches no
 * site gets a note, unless `notes` is NULL. */
void cli_ignore_sites(const cli_texts *patterns, rt_audit_result *audit, rt_texts *notes);

/* "roundtree COMMAND" with the user's operands and --ignore flags, quoted for a shell. Callers add
 * flags to it, to suggest the next command. */
rt_phrase cli_command_line(const char *command, const cli_options *options);

#endif
