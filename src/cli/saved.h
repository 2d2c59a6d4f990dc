/* Reading saved results, audits and spools. */
#ifndef RT_CLI_SAVED_H
#define RT_CLI_SAVED_H

#include "cli/options.h"
#include "document/result.h"

/* A JSON file, a spool, a folder of spools, or the audit that a killed job would have written. */
rt_status cli_read_document(const char *path, json_t **document);

/* Of one job. Each path is a spool or a folder. */
rt_status cli_read_spools(const char *const *paths, size_t count, json_t **document);

rt_status cli_read_audit(const char *path, rt_audit_result *audit);

/* Notes the patterns that match nothing, unless `notes` is NULL. */
void cli_ignore_sites(const cli_texts *patterns, rt_audit_result *audit, rt_texts *notes);

/* The command with its operands and --ignore flags, to be copied into a shell. */
rt_phrase cli_command_line(const char *command, const cli_options *options);

#endif
