/* Sends a result to the files and formats that the flags name. */
#include "cli/program.h"

#include "base/launcher.h"
#include "report/formats.h"

#include <limits.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const struct format {
    const char *flag;
    size_t offset; /* of the flag's path in cli_options */
    rt_writer *write;
} formats[] = {
    {"--json", offsetof(cli_options, json), rt_write_json},
    {"--csv", offsetof(cli_options, csv), rt_write_csv},
    {"--html", offsetof(cli_options, html), rt_write_html},
    {"--dot", offsetof(cli_options, dot), rt_write_dot},
    /* Commands write these files themselves, but their paths are checked here. */
    {"--rules", offsetof(cli_options, rules), NULL},
    {"--kernel", offsetof(cli_options, kernel), NULL},
    {"--newick", offsetof(cli_options, newick), NULL},
};

static const char *path_for(const cli_options *options, size_t format) {
    return *(const char *const *)(const void *)((const char *)options + formats[format].offset);
}

static bool is_same_file(const char *a, const char *b) {
    struct stat x;
    struct stat y;
    return a && b && stat(a, &x) == 0 && stat(b, &y) == 0 && S_ISREG(x.st_mode) &&
           x.st_dev == y.st_dev && x.st_ino == y.st_ino;
}

static bool is_an_input(const cli_options *options, const char *path) {
    const char *inputs[] = {options->data,     options->variances, options->covariance,
                            options->means,    options->local,     options->tree,
                            options->workload, options->study,     options->verify,
                            options->left,     options->right};
    bool found = false;
    for (size_t i = 0; i < RT_LENGTH(inputs); i++)
        found |= is_same_file(inputs[i], path);
    for (size_t i = 0; i < options->operand_count; i++)
        found |= is_same_file(options->operands[i], path);
    return found;
}

rt_status cli_check_outputs(const cli_options *options) {
    for (size_t i = 0; i < RT_LENGTH(formats); i++) {
        const char *path = path_for(options, i);
        if (!path)
            continue;
        RT_REQUIRE(!is_an_input(options, path), "%s %s would overwrite an input", formats[i].flag,
                   path);
        for (size_t earlier = 0; earlier < i; earlier++)
            RT_REQUIRE(!path_for(options, earlier) || strcmp(path_for(options, earlier), path) != 0,
                       "%s and %s both write to '%s'", formats[earlier].flag, formats[i].flag,
                       path);
        RT_TRY(rt_require_writable(path));
    }
    return RT_OK;
}

static bool parent_is_open_mpi_launcher(void) {
    char program[PATH_MAX] = "";
    rt_phrase link = rt_phrase_of("/proc/%d/exe", (int)getppid());
    return readlink(link.text, program, sizeof program - 1) > 0 &&
           (strstr(program, "/orterun") || strstr(program, "/prte"));
}

static bool parent_writes_to_terminal(int descriptor) {
    char target[32] = "";
    rt_phrase link = rt_phrase_of("/proc/%d/fd/%d", (int)getppid(), descriptor);
    return readlink(link.text, target, sizeof target - 1) > 0 &&
           (rt_after_prefix(target, "/dev/pts/") || rt_after_prefix(target, "/dev/tty"));
}

/* A rank's output goes through its launcher, so what counts is where the launcher writes. */
bool cli_is_terminal(int descriptor) {
    const char *kind = getenv("TERM");
    if (!kind || strcmp(kind, "dumb") == 0)
        return false;
    if (rt_launched_rank() < 0)
        return isatty(descriptor);
    return parent_is_open_mpi_launcher() && parent_writes_to_terminal(descriptor);
}

static bool wants_colour(void) {
    const char *no_colour = getenv("NO_COLOR");
    return !(no_colour && *no_colour) && cli_is_terminal(STDOUT_FILENO);
}

rt_status cli_write_outputs(const cli_job *job) {
    const cli_options *options = &job->options;
    rt_view view = {.document = job->document,
                    .show_trees = options->show_tree,
                    .colour = wants_colour(),
                    .details = options->details,
                    .remarks = job->remarks,
                    .next_commands = job->next_commands};
    bool stdout_is_taken = false;
    /* A failure to write one output does not cost the others. */
    rt_status status = RT_OK;
    for (size_t i = 0; i < RT_LENGTH(formats); i++) {
        const char *path = path_for(options, i);
        stdout_is_taken |= path && strcmp(path, "-") == 0;
        if (!path || !formats[i].write)
            continue;
        rt_status written = rt_write_file(path, formats[i].write, &view);
        if (written != RT_OK)
            status = written;
    }
    if (!stdout_is_taken)
        RT_TRY(rt_write_file("-", rt_write_text, &view));
    return status;
}
