/* The commands of `roundtree`. To add one, define a cli_command in a file of this folder, declare
 * it here, and list it in main.c. */
#ifndef RT_CLI_COMMANDS_H
#define RT_CLI_COMMANDS_H

#include "cli/program.h"

extern const cli_command cli_score, cli_measure, cli_sum, cli_design, cli_gemm, cli_sweep,
    cli_audit, cli_report, cli_diff, cli_sensitivity;

#endif
