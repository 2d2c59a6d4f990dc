/* The `design` command. */
#include <roundtree/theory.h>

#include "cli/commands.h"
#include "cli/inputs.h"
#include "design/candidates.h"
#include "document/tree_source.h"

enum { MOST_PRINTED_LEAVES = 1024 };

static rt_status write_line(FILE *out, const void *text) {
    fprintf(out, "%s\n", (const char *)text);
    return RT_OK;
}

static rt_status read_request(const cli_options *options, rt_design_request *request,
                              rt_tree **shape) {
    const char *at = options->leaves;
    uint64_t leaves = 0;
    RT_REQUIRE(at || options->tree, "design needs --leaves K or --tree TREE");
    RT_REQUIRE(!options->tree || !options->stages, "give --tree or --stages, not both");
    RT_REQUIRE(!at || (rt_scan_amount(&at, &leaves) && !*at && leaves >= 1 &&
                       leaves <= RT_MAX_DESIGN_LEAVES),
               "--leaves takes a whole number from 1 to %zu, not '%.80s'", RT_MAX_DESIGN_LEAVES,
               options->leaves);
    if (options->tree) {
        RT_TRY_AT("--tree", rt_read_tree(options->tree, shape));
        RT_REQUIRE(!leaves || leaves == (*shape)->leaves, "--tree has %u leaves, not %s",
                   (*shape)->leaves, options->leaves);
        leaves = (*shape)->leaves;
    }
    *request = (rt_design_request){request->experiment, leaves, options->stages, options->max_depth,
                                   *shape};
    return RT_OK;
}

static rt_status design(cli_job *job) {
    CLI_SCOPED_INPUTS inputs = {0};
    RT_OWNED_BY(rt_tree) *shape = NULL;
    RT_OWNED_BY(rt_tree) *chosen = NULL;
    RT_OWNED char *newick = NULL;
    rt_design_request request = {.experiment = &inputs.experiment};
    RT_TRY(read_request(&job->options, &request, &shape));
    RT_TRY(cli_load_inputs(job, request.leaves, &inputs));
    RT_SCOPED_RECORD(rt_design_result, result);
    RT_TRY(rt_compare_designs(&request, &result, &chosen));
    RT_TRY(rt_describe(job->document, rt_design_result_schema(), &result));
    if (request.leaves <= MOST_PRINTED_LEAVES || job->options.newick)
        RT_TRY(rt_tree_to_newick(chosen, &newick));
    rt_put_text(
        job->document, RT_KEY(title),
        rt_phrase_of("Trees for %zu leaves of %s", request.leaves, inputs.description.text).text);
    if (request.leaves <= MOST_PRINTED_LEAVES)
        rt_append(job->document, RT_KEY(commands), json_string(newick));
    else if (!job->options.newick)
        rt_note(job->document, "The tree is too long to print; --newick FILE saves it.");
    return job->options.newick ? rt_write_file(job->options.newick, write_line, newick) : RT_OK;
}

const cli_command cli_design = {
    .name = "design",
    .operands = "",
    .summary = "find the tree with the least predicted error",
    .description =
        "Compares the best trees of each kind for the inputs: the extremes of Λ1, stage schedules, "
        "Huffman's and more. It recommends the cheapest that meets --stages, --max-depth or "
        "--tree, and "
        "prints it as Newick, which 'roundtree-mpi analyze --algorithm tree:FILE' runs.",
    .example = "roundtree design --leaves 16384 --stages 3 --dist normal:1,1",
    .flags = "leaves stages max-depth tree newick dist data variances covariance means type "
             "nu" CLI_FILE_FLAGS CLI_TREE_OUTPUT_FLAGS,
    .run = design,
};
