#include "cli/saved.h"

#include "audit/analysis/spools.h"

#include <sys/stat.h>
#include <unistd.h>

static rt_status read_document(const char *path, json_t **document) {
    RT_SCOPED_BYTES bytes = {0};
    RT_TRY(rt_read_file(path, &bytes));
    RT_TRY(rt_decode_text(&bytes));
    return rt_document_parse(bytes.data, document);
}

rt_status cli_read_spools(const char *const *paths, size_t count, json_t **document) {
    RT_SCOPED_RECORD(rt_audit_result, audit);
    RT_TRY(rt_review_spools(paths, count, &audit));
    return rt_document_of_audit(&audit, document);
}

static bool starts_as_a_spool(const char *path) {
    char start[sizeof RT_SPOOL_MAGIC];
    struct stat status;
    FILE *file = stat(path, &status) == 0 && S_ISREG(status.st_mode) ? fopen(path, "rbe") : NULL;
    bool found = file && fread(start, sizeof start, 1, file) == 1 &&
                 memcmp(start, RT_SPOOL_MAGIC, sizeof start) == 0;
    if (file)
        fclose(file);
    return found;
}

rt_status cli_read_document(const char *path, json_t **document) {
    rt_spool_path beside;
    snprintf(beside.text, sizeof beside.text, "%.4095s" RT_SPOOL_SUFFIX, path);
    if (rt_is_directory(path) || starts_as_a_spool(path))
        return cli_read_spools(&path, 1, document);
    if (access(path, F_OK) != 0 && rt_is_directory(beside.text))
        return cli_read_spools((const char *[]){beside.text}, 1, document);
    RT_TRY_AT(rt_input_name(path), read_document(path, document));
    return RT_OK;
}

rt_status cli_read_result(const char *path, const char *command, const rt_schema *schema,
                          void *result) {
    RT_OWNED_BY(json_t) *document = NULL;
    RT_TRY(cli_read_document(path, &document));
    RT_REQUIRE(rt_text_is(document, RT_KEY(command), command),
               "%s: is not a result of %s, but of %s", path, command,
               rt_get_text(document, RT_KEY(command)));
    RT_TRY_AT(path, rt_get_record(document, schema, result));
    return RT_OK;
}

rt_status cli_read_audit(const char *path, rt_audit_result *audit) {
    return cli_read_result(path, "audit", rt_audit_result_schema(), audit);
}

void cli_ignore_sites(const cli_texts *patterns, rt_audit_result *audit, rt_texts *notes) {
    /* All patterns are checked before any site goes, since two of them may match the same site. */
    for (size_t i = 0; i < patterns->count; i++) {
        bool matches = false;
        for (size_t site = 0; site < audit->results.count; site++)
            matches |= rt_path_matches(&audit->results.items[site].call, patterns->items[i]);
        for (size_t site = 0; site < audit->unexamined.count; site++)
            matches |= rt_path_matches(&audit->unexamined.items[site].call, patterns->items[i]);
        if (!matches && notes)
            rt_add_note(notes, "--ignore '%.200s' matches no site.", patterns->items[i]);
    }
    for (size_t i = 0; i < patterns->count; i++)
        rt_ignore_sites(audit, patterns->items[i]);
}

rt_phrase cli_command_line(const char *command, const cli_options *options) {
    rt_phrase line = rt_phrase_of("roundtree %s", command);
    for (size_t i = 0; i < options->operand_count; i++)
        rt_phrase_append(&line, " %s", rt_shell_word(options->operands[i]).text);
    for (size_t i = 0; i < options->ignore.count; i++)
        rt_phrase_append(&line, " --ignore %s", rt_shell_word(options->ignore.items[i]).text);
    return line;
}
