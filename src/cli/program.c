#include "cli/program.h"

#include <roundtree/kernel.h>

#include "base/launcher.h"
#include "base/progress.h"
#include "report/terminal.h"

#include <string.h>
#include <unistd.h>

#ifndef RT_COMMIT /* The build defines it if it knows which commit it is of. */
#define RT_COMMIT ""
#endif

static rt_status find_command(const cli_program *program, const char *name,
                              const cli_command **command) {
    rt_phrase names = {""};
    for (const cli_command *const *each = program->commands; *each; each++) {
        if (name && strcmp(name, (*each)->name) == 0) {
            *command = *each;
            return RT_OK;
        }
        rt_phrase_list(&names, (*each)->name);
    }
    RT_REQUIRE(name, "name a command: %s; --help says more", names.text);
    return RT_FAIL(RT_BAD_INPUT, "unknown command '%.80s'; choose from %s", name, names.text);
}

rt_status cli_read_command_line(const cli_program *program, int argc, char **argv,
                                const cli_command **command, cli_options *options) {
    *command = NULL;
    RT_TRY(cli_parse("", true, argc, argv, options));
    if (options->help || options->version)
        return RT_OK;
    RT_TRY(find_command(program, options->operands[0], command));
    const cli_command *found = *command;
    RT_TRY(cli_parse(found->flags, found->wraps_a_command, (int)options->operand_count,
                     options->operands, options));
    if (options->help || options->version)
        return RT_OK;
    RT_REQUIRE(options->operand_count >= found->least_operands, "%s needs %s, as in: %s",
               found->name, found->operands, found->example);
    RT_REQUIRE(options->operand_count <= found->most_operands, "%s does not expect '%.80s'",
               found->name, options->operands[found->most_operands]);
    return RT_OK;
}

static rt_status run(const cli_program *program, int argc, char **argv, cli_job *job) {
    const cli_command *command;
    RT_TRY(cli_read_command_line(program, argc, argv, &command, &job->options));
    if (job->options.version) {
        printf("%s %s%s\n", program->name, rt_version(), RT_COMMIT);
        return RT_OK;
    }
    if (job->options.help) {
        cli_print_help(program, command);
        return RT_OK;
    }
    const char *kernel = getenv("ROUNDTREE_KERNEL");
    if (kernel && *kernel)
        RT_TRY_AT("ROUNDTREE_KERNEL", rt_kernel_select(kernel));
    RT_TRY(cli_check_outputs(&job->options));
    job->document = rt_document_new(command->name);
    if (cli_is_terminal(STDERR_FILENO))
        rt_progress_start();
    rt_progress_task("%s", command->name);
    rt_status status = command->run(job);
    rt_progress_stop();
    RT_TRY(status);
    return cli_write_outputs(job);
}

int cli_main(const cli_program *program, int argc, char **argv, struct rt_runner *runner) {
    rt_json_exit_when_out_of_memory();
    cli_job job = {.runner = runner};
    for (int i = 0; i < argc; i++)
        rt_add_text(&job.command_line, argv[i]);
    rt_status status = run(program, argc, argv, &job);
    json_decref(job.document);
    rt_texts_clear(&job.command_line);
    rt_texts_clear(&job.remarks);
    rt_texts_clear(&job.next_commands);
    fflush(stdout);
    /* Under a launcher, every rank meets the same mistake. Only rank 0 reports it. */
    if (status != RT_OK && rt_launched_rank() > 0)
        sleep(1); /* or the launcher might end rank 0 before it has spoken */
    else if (status != RT_OK)
        rt_print_message(program->name, rt_last_error());
    return status == RT_OK && job.finding ? CLI_FINDING : (int)status;
}
