/* The commands of `roundtree`. */
#ifndef RT_CLI_COMMANDS_H
#define RT_CLI_COMMANDS_H

#include "cli/program.h"

extern const cli_command cli_score, cli_measure, cli_sum, cli_design, cli_gemm, cli_sweep,
    cli_audit, cli_report, cli_diff;

/* Reads a saved result, or reviews the spools that a killed job left in place of its audit. */
rt_status cli_read_document(const char *path, json_t **document);
rt_status cli_read_audit(const char *path, rt_audit_result *audit);

#endif
