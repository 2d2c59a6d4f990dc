/* Prints --help. */
#include "cli/program.h"

#include "report/terminal.h"

static void print_entry(const char *term, const char *meaning) {
    rt_print_wrapped(stdout, rt_phrase_of("  %-20s  ", term).text, meaning);
}

static void print_overview(const cli_program *program) {
    printf("Usage: %s COMMAND [FLAGS]\n\n", program->name);
    rt_print_wrapped(stdout, "", program->summary);
    puts("\nCommands:");
    for (const cli_command *const *command = program->commands; *command; command++)
        print_entry((*command)->name, (*command)->summary);
    puts("\nExamples:");
    for (const cli_command *const *command = program->commands; *command; command++)
        printf("  %s\n", (*command)->example);
    printf("\n'%s COMMAND --help' describes a command.\n", program->name);
}

static void print_command(const cli_program *program, const cli_command *command) {
    printf("Usage: %s %s [FLAGS]%s%s\n\n", program->name, command->name,
           *command->operands ? " " : "", command->operands);
    rt_print_wrapped(stdout, "", command->description);
    puts("\nFlags:");
    rt_phrase all_names = rt_phrase_of("%s help version", command->flags);
    const char *names = all_names.text;
    for (const cli_flag *flag; (flag = cli_next_flag(&names));)
        print_entry(rt_phrase_of("--%s %s", flag->name, flag->argument ? flag->argument : "").text,
                    flag->help);
    printf("\nExample:\n  %s\n\n", command->example);
}

void cli_print_help(const cli_program *program, const cli_command *command) {
    if (command)
        print_command(program, command);
    else
        print_overview(program);
    puts("Exit status: 0 done; 1 a finding; 2 bad usage or input; 3 any other failure.");
}
