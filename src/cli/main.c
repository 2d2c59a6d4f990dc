/* `roundtree`: the commands that need no MPI. */
#include "cli/commands.h"

int main(int argc, char **argv) {
    static const cli_command *const commands[] = {
        &cli_score, &cli_measure, &cli_sum,  &cli_design,      &cli_gemm, &cli_sweep,
        &cli_audit, &cli_report,  &cli_diff, &cli_sensitivity, NULL};
    static const cli_program program = {"roundtree",
                                        "Predicts and measures the rounding error of reduction "
                                        "trees. roundtree-mpi finds the trees "
                                        "of a real MPI library.",
                                        commands};
    return cli_main(&program, argc, argv, NULL);
}
