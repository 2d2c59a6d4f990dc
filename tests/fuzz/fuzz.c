/* libFuzzer's entry to every parser. $TARGET picks one, and what it accepts is then put to use. */
#include "audit/analysis/forecast.h"
#include "audit/analysis/spools.h"
#include "compare/audits.h"
#include "compare/results.h"
#include "conclusions/diff.h"
#include "document/comparison.h"
#include "document/tree_source.h"
#include "io/trace_file.h"
#include "report/formats.h"
#include "sensitivity/printed.h"
#include "sensitivity/replacement.h"
#include "sensitivity/shell_words.h"
#include "settings/rules_reader.h"
#include "table/read.h"
#include "tune/focus.h"
#include "tune/workload.h"

static void require(bool condition) {
    if (!condition)
        abort();
}

static void read_table(const rt_bytes *bytes, const char *column) {
    rt_table_options options = RT_TABLE_DEFAULTS;
    options.expected_columns = bytes->size % 4;
    options.decimal = (rt_decimal)(bytes->size / 4 % 3);
    options.may_be_vector = bytes->size % 5 > 0;
    options.takes_any_shape = bytes->size % 5 > 2;
    options.skip_rows = bytes->size % 11 == 0 ? 1 : RT_DETECT;
    options.skip_columns = bytes->size % 13 == 0 ? 1 : RT_DETECT;
    options.column = column;
    RT_SCOPED_BYTES copy = {.size = bytes->size};
    RT_SCOPED_TABLE table = {0};
    require(RT_NEW(copy.data, copy.size + 1) == RT_OK);
    memcpy(copy.data, bytes->data, copy.size);
    if (rt_table_parse(&copy, &options, &table) != RT_OK)
        return;
    volatile double last = table.values[table.rows * table.columns - 1];
    (void)last;
}

static void fuzz_table(rt_bytes *bytes) {
    static const char *const columns[] = {"2", "e", "all"};
    read_table(bytes, NULL);
    read_table(bytes, columns[bytes->size / 2 % RT_LENGTH(columns)]);
}

/* A few bytes can describe a sound sparse matrix of gigabytes, which would only slow the search. */
static void fuzz_matrix(rt_bytes *bytes) {
    for (const char *at = bytes->data; *at; at++)
        if (strspn(at, "0123456789") > 3 && strspn(at, "0123456789") < 10)
            return;
    fuzz_table(bytes);
}

static void require_round_trip(const rt_tree *tree) {
    RT_OWNED char *text = NULL;
    RT_OWNED_BY(rt_tree) *again = NULL;
    require(rt_tree_to_newick(tree, &text) == RT_OK && rt_tree_from_newick(text, &again) == RT_OK &&
            rt_tree_equal(tree, again));
}

static void fuzz_newick(rt_bytes *bytes) {
    RT_OWNED_BY(rt_tree) *tree = NULL;
    if (rt_tree_from_newick(bytes->data, &tree) == RT_OK)
        require_round_trip(tree);
}

static void fuzz_spec(rt_bytes *bytes) {
    size_t digits = 0;
    for (const char *at = bytes->data; *at; at++)
        digits += *at < '0' || *at > '9' ? 0 : at[1] && strchr("eKkMmGg", at[1]) ? 5 : 1;
    RT_OWNED_BY(rt_inputs) *inputs = NULL;
    RT_OWNED_BY(rt_tree) *tree = NULL;
    rt_inputs_from_spec(bytes->data, &inputs);
    /* Sound trees of millions of leaves would only slow the search. */
    if ((digits <= 4 || strstr(bytes->data, "9999999999")) &&
        rt_tree_from_spec(bytes->data, &tree) == RT_OK)
        require_round_trip(tree);
}

static void fuzz_trace(rt_bytes *bytes) {
    enum { MOST = 8 };
    const uint64_t leaf_tokens[MOST] = {1, 2, 3, 4, 5, 6, 7, 8};
    uint64_t roots[MOST];
    rt_trace_header header;
    RT_SCOPED_TRACE trace = {0};
    RT_OWNED_BY(rt_forest) *outputs = NULL;
    require(rt_forest_new(&outputs) == RT_OK);
    if (rt_trace_file_parse(bytes->data, &header, &trace, outputs) != RT_OK ||
        header.terms > MOST || outputs->kind_count > MOST)
        return;
    for (size_t i = 0; i < outputs->kind_count; i++)
        roots[i] = outputs->kinds[i].label;
    rt_trace_rebuild(&trace, leaf_tokens, header.terms, roots, outputs);
}

static void write_every_format(const json_t *document) {
    static rt_writer *const writers[] = {rt_write_text, rt_write_csv, rt_write_html, rt_write_dot};
    static FILE *nowhere;
    nowhere = nowhere ? nowhere : fopen("/dev/null", "w");
    for (size_t i = 0; i < RT_LENGTH(writers); i++)
        writers[i](nowhere, &(rt_view){.document = document, .show_trees = true, .colour = true});
    rt_write_text(nowhere, &(rt_view){.document = document});
}

/* Saved results and audit files. */
static void fuzz_result(rt_bytes *bytes) {
    RT_OWNED_BY(json_t) *document = NULL;
    if (rt_document_parse(bytes->data, &document) != RT_OK)
        return;
    write_every_format(document);
    RT_OWNED_BY(json_t) *scratch = rt_document_new("diff");
    RT_SCOPED_RECORD(rt_audit_result, audit);
    RT_SCOPED_RECORD(rt_audit_result, copy);
    RT_SCOPED_AUDIT_COMPARISON(audits);
    RT_SCOPED_WORKLOAD workload = {0};
    rt_texts omissions = {0};
    RT_SCOPED_SAVED_RUN run = {0};
    RT_SCOPED_RUN_COMPARISON runs = {0};
    require(rt_get_saved_run(document, &run) == RT_OK);
    if (rt_compare_runs(&run, &run, &runs) == RT_OK)
        rt_describe_run_comparison(scratch, &runs);
    require(rt_get_record(document, rt_audit_result_schema(), &audit) == RT_OK &&
            rt_record_copy(rt_audit_result_schema(), &audit, &copy) == RT_OK);
    if (rt_compare_audits(&audit, &copy, NULL, &audits) == RT_OK)
        rt_word_audit_comparison(&audits);
    RT_OWNED double *weights = NULL;
    if (rt_weigh_sites(&audit, &(rt_focus){0}, &weights, &omissions) == RT_OK)
        rt_workload_from_audit(&audit, weights, 8, &workload, &omissions);
    rt_texts_clear(&omissions);
    rt_forecast_audit(&copy, 64);
    for (size_t i = 0; i < audit.results.count; i++) {
        RT_OWNED_BY(rt_forest) *forest = NULL;
        rt_forest_of_summary(&audit.results.items[i].recovered.forest, &forest);
    }
}

/* The input's bytes are laid over a sound spool, whose checksums are then mended, or the search
 * would never get past the first check. */
static rt_chunk chunks[3];

static void overlay(void *target, size_t size, rt_bytes *rest) {
    size = RT_MIN(size, rest->size);
    for (size_t i = 0; i < size; i++)
        ((char *)target)[i] = (char)(((char *)target)[i] ^ rest->data[i]);
    *rest = (rt_bytes){rest->data + size, rest->size - size};
}

static void add_entry(rt_entry_kind kind, const void *entry, rt_bytes *rest) {
    char *at =
        mempcpy(chunks[1].entries + chunks[1].head.used, &(uint64_t){kind}, sizeof(uint64_t));
    overlay(memcpy(at, entry, rt_entry_bytes[kind]), rt_entry_bytes[kind], rest);
    chunks[1].head.used += sizeof(uint64_t) + rt_entry_bytes[kind];
}

static void fuzz_spool(rt_bytes *bytes) {
    static const rt_chunk_kind kinds[] = {RT_FIRST_CHUNK, RT_ENTRY_CHUNK, RT_SAMPLE_CHUNK};
    rt_bytes rest = *bytes;
    for (size_t i = 0; i < RT_LENGTH(chunks); i++)
        chunks[i].head = (rt_chunk_head){RT_SPOOL_MAGIC, RT_SPOOL_VERSION, kinds[i], .ranks = 2,
                                         .used = i == 0 ? RT_LENGTH(chunks) : 0};
    for (uint32_t i = 0; i < 4; i++) {
        rt_sample *sample = &chunks[2].samples[i];
        *sample = (rt_sample){{.call_key = i / 2,
                               .site_key = 1,
                               .call = 1,
                               .count = 2,
                               .rank = i % 2,
                               .world_rank = i % 2,
                               .ranks = 2,
                               .slots = 2,
                               .has_result = 3},
                              {rt_bits(1), rt_bits(0.1)},
                              {rt_bits(2), rt_bits(0.2)}};
        overlay(sample, offsetof(rt_sample, inputs[2]), &rest);
        sample->head.checksum = rt_sample_checksum(sample);
    }
    for (uint64_t key = 1; key <= 2; key++) {
        add_entry(RT_SITE_ENTRY,
                  &(rt_site_entry){
                      key, key, {.ranks = 2, .skipped = RT_NOT_SKIPPED}, .calls = 1, .callers = 1},
                  &rest);
        add_entry(RT_FRAME_ENTRY,
                  &(rt_frame_entry){key, .inner = key - 1, .module = 1, .function = 1}, &rest);
        add_entry(RT_SIZE_ENTRY, &(rt_size_entry){key, key, 2, 1}, &rest);
        add_entry(RT_DETAILS_ENTRY, &(rt_details_entry){key, .datatype = "MPI_DOUBLE"}, &rest);
    }
    add_entry(RT_TEXT_ENTRY, &(rt_text_entry){rt_text_part_key(1, 0), "job.py"}, &rest);
    add_entry(RT_JOB_ENTRY, &(rt_job_entry){.ranks = 2, .seconds = 1}, &rest);
    for (uint32_t rank = 0; rank < 2; rank++)
        add_entry(RT_STEPS_ENTRY,
                  &(rt_steps_entry){.ranks = 2,
                                    .world_rank = rank,
                                    .begun = 1,
                                    .latest = {{.path = rank + 1, .count = rank}}},
                  &rest);
    for (size_t i = 0; i < RT_LENGTH(chunks); i++)
        overlay(&chunks[i].head, sizeof chunks[i].head, &rest);
    rt_spool_file file;
    RT_SCOPED_RECORD(rt_audit_result, audit);
    RT_OWNED_BY(json_t) *document = NULL;
    if (rt_spool_parse(chunks, sizeof chunks, &file) == RT_OK &&
        rt_review_spool(&file, &audit) == RT_OK && rt_document_of_audit(&audit, &document) == RT_OK)
        write_every_format(document);
}

/* A job's output; its second half is another run's. */
static void fuzz_printed(rt_bytes *bytes) {
    __attribute__((cleanup(rt_watcher_clear))) rt_watcher watcher = {0};
    RT_OWNED rt_reading *readings = NULL;
    RT_OWNED char *other = NULL;
    rt_set_text(&other, bytes->data + bytes->size / 2);
    rt_replacement replacement;
    rt_texts words = {0};
    rt_read_replacement(bytes->data, &replacement);
    rt_split_words(bytes->data, &words);
    rt_texts_clear(&words);
    if (other && rt_watcher_learn(&watcher, bytes->data) == RT_OK &&
        RT_NEW(readings, watcher.values.count + 1) == RT_OK)
        rt_watcher_read(&watcher, other, readings);
}

static void fuzz_rules(rt_bytes *bytes) {
    const rt_mpi_release release = {RT_OPEN_MPI, 4 + (int)(bytes->size % 2), 0, 7};
    const rt_call_range calls = {{.ranks = 4, .count = 1}, {.ranks = 4, .count = 1000}};
    rt_read_tuned_rules(bytes->data, release, &calls);
    rt_read_han_rules(bytes->data, release, &calls);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const char *const names[] = {"table",  "npy",   "newick",  "spec", "trace",
                                        "result", "spool", "printed", "log",  "list",
                                        "matrix", "gzip",  "rules"};
    static void (*const targets[])(rt_bytes *) = {
        fuzz_table,   fuzz_table, fuzz_newick, fuzz_spec,   fuzz_trace, fuzz_result, fuzz_spool,
        fuzz_printed, fuzz_table, fuzz_table,  fuzz_matrix, fuzz_table, fuzz_rules};
    const char *name = getenv("TARGET");
    int target;
    RT_SCOPED_BYTES bytes = {.size = size};
    require(rt_choose("target", name ? name : "", names, RT_LENGTH(names), &target) == RT_OK &&
            RT_NEW(bytes.data, size + 1) == RT_OK);
    memcpy(bytes.data, data, size);
    targets[target](&bytes);
    return 0;
}
