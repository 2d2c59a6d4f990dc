#include "cli/commands.h"

static rt_status read_document(const char *path, json_t **document) {
    RT_SCOPED_BYTES bytes = {0};
    RT_TRY(rt_read_file(path, &bytes));
    RT_TRY(rt_decode_text(&bytes));
    return rt_document_parse(bytes.data, document);
}

rt_status cli_read_document(const char *path, json_t **document) {
    RT_TRY_AT(rt_input_name(path), read_document(path, document));
    return RT_OK;
}

static rt_status report(cli_job *job) {
    json_t *saved;
    RT_TRY(cli_read_document(job->options.operands[0], &saved));
    json_decref(job->document);
    job->document = saved;
    return RT_OK;
}

const cli_command cli_report = {
    .name = "report",
    .operands = "FILE",
    .summary = "show a saved result",
    .description = "Shows a saved JSON result, or turns it into another format.",
    .example = "roundtree report result.json --csv result.csv",
    .flags = "show-tree" CLI_OUTPUT_FLAGS,
    .least_operands = 1,
    .most_operands = 1,
    .run = report,
};
