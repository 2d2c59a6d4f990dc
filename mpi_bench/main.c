/* `roundtree-mpi`: rank 0 runs the command, and the others serve it. */
#include "commands.h"

#include "base/launcher.h"
#include "mpi/library.h"
#include "recover/crash_watch.h"

static const cli_command *const commands[] = {&cli_analyze, &cli_tune, NULL};
static const cli_program program = {
    "roundtree-mpi",
    "Finds the order in which MPI reductions add, and what that costs in accuracy. Start it with "
    "mpirun, srun or smpirun.",
    commands};

typedef struct arguments {
    int count;
    char **values;
} arguments;

static int lead(rt_runner *runner, void *context) {
    const arguments *given = context;
    return cli_main(&program, given->count, given->values, runner);
}

static bool was_launched(void) {
#ifdef RT_SIMGRID
    return true;
#else
    return rt_launched_rank() >= 0;
#endif
}

/* The call that crashed may be one that the user never asked for. */
static const char *advice_on_crash(const cli_command *command) {
    if (command == &cli_analyze)
        return "Your own job may crash on such a call too. analyze tries other counts besides "
               "--count; to go on, give a lower --longest or --sizes, or another --algorithm.";
    return "Your own job may crash on such a call too. tune also tries longer vectors than it "
           "tunes for; to go on, name the other algorithms with --algorithm.";
}

/* smpirun looks `main` up in the program, which it loads as a library. */
__attribute__((visibility("default"))) int main(int argc, char **argv) {
    const cli_command *command;
    cli_options options;
    bool works = cli_read_command_line(&program, argc, argv, &command, &options) == RT_OK &&
                 !options.help && !options.version;
    if (!works && !was_launched()) /* help must not need MPI, which a login node may refuse */
        return cli_main(&program, argc, argv, NULL);
    if (works && !options.verify &&
        (command != &cli_analyze || (options.algorithm && strstr(options.algorithm, "library:"))))
        rt_library_allow_forcing();
    if (works)
        cli_warn_of_fatal_rules(program.name);

    MPI_Init(&argc, &argv);
    rt_crash_watch_start(program.name, advice_on_crash(command));
    int exit_status = rt_runner_work(MPI_COMM_WORLD, lead, &(arguments){argc, argv});
    rt_crash_watch_stop();
    rt_library_finish();
    MPI_Finalize();
    return exit_status;
}
