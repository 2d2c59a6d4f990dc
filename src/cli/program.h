/* What the two programs share: commands, help, messages and exit statuses. */
#ifndef RT_CLI_PROGRAM_H
#define RT_CLI_PROGRAM_H

#include "cli/options.h"
#include "document/result.h"

/* The exit status of a wrong result, a crossed threshold or a difference. Others are rt_status. */
enum { CLI_FINDING = 1 };

typedef struct cli_job {
    cli_options options;
    json_t
        *document; /* empty, for the command to fill; it is written out if the command succeeds */
    bool finding;
    rt_texts remarks, next_commands; /* for the reader of an audit, and no part of it */
    struct rt_runner *runner;        /* in roundtree-mpi */
} cli_job;

typedef struct cli_command {
    const char *name, *operands, *summary, *description, *example;
    const char *flags;
    size_t least_operands, most_operands;
    bool wraps_a_command; /* its operands are another program's command line */
    rt_status (*run)(cli_job *job);
} cli_command;

typedef struct cli_program {
    const char *name, *summary;
    const cli_command *const *commands; /* NULL-terminated */
} cli_program;

#define CLI_TREE_HELP                                                                              \
    "A TREE is sequential:K, pairwise:K, blocked:K:B, stages:AxBxC, numpy:K, ring:P, binomial:P, " \
    "recursive-doubling:P, rabenseifner:P, Newick text, a Newick file, a saved JSON result, or a " \
    "folder of traces."

/* Finds the command, which is NULL for the program's own --help and --version, and its flags. */
rt_status cli_read_command_line(const cli_program *program, int argc, char **argv,
                                const cli_command **command, cli_options *options);

/* Does what the command line asks, and returns the exit status. */
int cli_main(const cli_program *program, int argc, char **argv, struct rt_runner *runner);

/* `command` may be NULL. */
void cli_print_help(const cli_program *program, const cli_command *command);

bool cli_is_terminal(int descriptor);

/* Checks the output flags before the work, and writes the outputs after it. */
rt_status cli_check_outputs(const cli_options *options);
rt_status cli_write_outputs(const cli_job *job);

#endif
