/* The commands of `roundtree-mpi`, and the flags that they read alike. They run on the leader. */
#ifndef RT_MPI_BENCH_COMMANDS_H
#define RT_MPI_BENCH_COMMANDS_H

#include "cli/inputs.h"
#include "conclusions/conclusion.h"
#include "recover/available.h"
#include "recover/recover.h"
#include "settings/rules_reader.h"

extern const cli_command cli_analyze, cli_tune;

/* `tune --verify` */
rt_status cli_verify_tuning(cli_job *job);

typedef struct cli_algorithms {
    rt_algorithm *items;
    size_t count, capacity;
    rt_texts omissions; /* notes on the algorithms that library:all left out */
} cli_algorithms;

#define CLI_SCOPED_ALGORITHMS __attribute__((cleanup(cli_algorithms_clear))) cli_algorithms

void cli_algorithms_clear(cli_algorithms *list);

/* Appends the algorithms of a comma-separated list, except those that are there already.
 * `places` is NULL unless --topology gave them. Then `hierarchical` follows those places, and
 * not the real ones. */
rt_status cli_read_algorithms(const char *names, const rt_call *call,
                              const rt_available_algorithms *available, const rt_place *places,
                              cli_algorithms *list);

/* Reads --collective, --count, --root and --in-place, and records the call in the document's
 * environment. */
rt_status cli_read_call(cli_job *job, const cli_inputs *inputs, rt_call *call);

/* Reads --extract and --max-trees. */
rt_status cli_read_method(const cli_options *options, rt_method *method);

/* Turns the range of message sizes that --sizes gives into its first and last element count. */
rt_status cli_read_sizes(const char *sizes, const rt_call *call, int *first, int *last);

/* Finds each rank's place in the hardware, real or as --topology pretends, and records it in the
 * document. Release the places with free(). */
rt_status cli_read_places(cli_job *job, rt_place **places);

/* MPICH crashes in MPI_Init on a selection file that it cannot read, so this speaks before that. */
void cli_warn_of_fatal_rules(const char *program);

/* Whether the user's settings name any rules file. */
bool cli_has_rules_files(void);

/* Adds a warning for each rules file that is not the same for all ranks. The job may then hang in
 * its first reduction, so call this before that. It also prints the warning at once. */
rt_status cli_compare_rules_across_ranks(rt_runner *runner, rt_texts *warnings);

typedef struct cli_rules_check {
    rt_call_range calls;
    const rt_available_algorithms *available;
    const cli_algorithms *algorithms; /* those under study; NULL for `library` alone */
} cli_rules_check;

/* Adds a warning for each of the user's rules files that is missing, idle or overruled on these
 * calls. The other files get a note in the document. */
rt_status cli_check_rules(rt_runner *runner, const cli_rules_check *check, json_t *document,
                          rt_texts *warnings);

/* The user believes such a file to be in force, so its warning is part of the answer. */
void cli_add_warnings(rt_conclusion *conclusion, const rt_texts *warnings);

#endif
