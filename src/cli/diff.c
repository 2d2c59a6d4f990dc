#include "cli/commands.h"
#include "report/difference.h"

static rt_status diff(cli_job *job) {
    char **paths = job->options.operands;
    RT_OWNED_BY(json_t) *a = NULL;
    RT_OWNED_BY(json_t) *b = NULL;
    RT_TRY(cli_read_document(paths[0], &a));
    RT_TRY(cli_read_document(paths[1], &b));
    rt_put_text(job->document, "title",
                rt_phrase_of("From A, %s, to B, %s", paths[0], paths[1]).text);
    return rt_describe_difference(a, b, job->document, &job->finding);
}

const cli_command cli_diff = {
    .name = "diff",
    .operands = "A B",
    .summary = "compare two saved results",
    .description =
        "Compares two saved results, such as from before and after an MPI upgrade: which "
        "trees changed, at which elements and message sizes, and how far the error moved. "
        "Exits with 1 if a tree, a verdict or a sum differs.",
    .example = "roundtree diff before.json after.json",
    .flags = CLI_OUTPUT_FLAGS,
    .least_operands = 2,
    .most_operands = 2,
    .run = diff,
};
