/* What roundtree and roundtree-mpi share: commands, help, messages and exit statuses.
 *
 * A program is a list of commands. cli_main runs one in these steps:
 *
 * 1. It finds the command, and parses the command's flags (options.c).
 * 2. It checks that the output files can be written (output.c).
 * 3. It calls the command's `run`, which fills in the job's document.
 * 4. It writes that document in each format that the flags ask for (output.c). */
#ifndef RT_CLI_PROGRAM_H
#define RT_CLI_PROGRAM_H

#include "cli/options.h"
#include "document/result.h"

/* The exit status of a wrong result, a crossed threshold or a difference. Others are rt_status. */
enum { CLI_FINDING = 1 };

/* One run of a command. */
typedef struct cli_job {
    cli_options options;
    rt_texts command_line; /* its words as they were given, for advice that repeats it */
    json_t *document; /* the command fills it in, and it is written out if the command succeeds */
    bool finding;     /* the command sets this to exit with CLI_FINDING */
    rt_texts remarks, next_commands; /* shown with an audit, but not saved in its document */
    struct rt_runner *runner; /* runs collectives on the ranks; NULL except in roundtree-mpi */
} cli_job;

typedef struct cli_command {
    const char *name;
    const char *operands;    /* as the usage line shows them */
    const char *summary;     /* a line in the program's help */
    const char *description; /* a paragraph in the command's own help */
    const char *example;
    const char *flags; /* the names of those that it takes, between spaces */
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

/* Prints the command's help, or the program's if `command` is NULL. */
void cli_print_help(const cli_program *program, const cli_command *command);

/* Whether output to this descriptor ends up on a terminal, even by way of mpirun. */
bool cli_is_terminal(int descriptor);

/* Fails if an output file cannot be written, is an input too, or is named by two flags. */
rt_status cli_check_outputs(const cli_options *options);

/* Writes the files that the flags name, and prints the text unless one of them is "-". */
rt_status cli_write_outputs(const cli_job *job);

#endif
