#include "io/trace_file.h"

#include "base/text.h"

#include <inttypes.h>
#include <limits.h>
#include <string.h>
#include <unistd.h>

#define MAGIC "roundtree-trace"

enum { VERSION = 1, MAX_RANKS = 1 << 24 };

static const struct field {
    const char *keyword;
    size_t offset;
} fields[] = {
    {"run", offsetof(rt_trace_header, run)},
    {"order", offsetof(rt_trace_header, order)},
    {"rank", offsetof(rt_trace_header, rank)},
    {"ranks", offsetof(rt_trace_header, ranks)},
    {"terms", offsetof(rt_trace_header, terms)},
    {"components", offsetof(rt_trace_header, components)},
    {"verified", offsetof(rt_trace_header, verified)},
    {"leaf", offsetof(rt_trace_header, leaf_token)},
};

typedef struct path {
    char text[PATH_MAX + 32];
} path;

static path path_of(const char *folder, uint64_t rank) {
    path p;
    snprintf(p.text, sizeof p.text, "%s/rank-%" PRIu64 ".trace", folder, rank);
    return p;
}

static rt_status write_lines(FILE *out, const void *content) {
    const rt_trace_file *file = content;
    fprintf(out, MAGIC " %d\nname %s\n", VERSION, file->header.name);
    for (size_t i = 0; i < RT_LENGTH(fields); i++) {
        uint64_t value;
        memcpy(&value, (const char *)&file->header + fields[i].offset, sizeof value);
        fprintf(out, "%s %" PRIu64 "\n", fields[i].keyword, value);
    }
    for (size_t i = 0; i < file->record_count; i++)
        fprintf(out, "add %" PRIu64 " %" PRIu64 " %" PRIu64 "\n", file->records[i].result,
                file->records[i].left, file->records[i].right);
    for (size_t i = 0; file->outputs && i < file->outputs->run_count; i++) {
        rt_run run = file->outputs->runs[i];
        fprintf(out, "out %u %u %" PRIu64 "\n", run.first, run.last,
                file->outputs->kinds[run.kind].label);
    }
    fputs("end\n", out);
    return RT_OK;
}

rt_status rt_trace_file_write(const char *folder, const rt_trace_file *file) {
    return rt_write_file(path_of(folder, file->header.rank).text, write_lines, file);
}

/* Whether the line is the keyword and exactly `count` numbers. */
static bool matches(const char *line, const char *keyword, uint64_t *numbers, size_t count) {
    const char *at = line ? rt_after_prefix(line, keyword) : NULL;
    for (size_t i = 0; at && i < count; i++)
        if (!rt_scan_char(&at, ' ') || !rt_scan_count(&at, &numbers[i]))
            return false;
    return at && !*at;
}

typedef struct lines {
    char *rest;
    size_t number;
} lines;

static const char *next_line(lines *l) {
    l->number++;
    return strsep(&l->rest, "\n");
}

static rt_status parse_header(lines *l, rt_trace_header *header) {
    uint64_t value;
    RT_REQUIRE(matches(next_line(l), MAGIC, &value, 1), "this is not a roundtree trace");
    RT_REQUIRE(value == VERSION, "this roundtree reads trace version %d, not %" PRIu64, VERSION,
               value);
    const char *line = next_line(l);
    const char *name = line ? rt_after_prefix(line, "name ") : NULL;
    RT_REQUIRE(name, "expected 'name TEXT'");
    snprintf(header->name, sizeof header->name, "%s", name);
    for (size_t i = 0; i < RT_LENGTH(fields); i++) {
        RT_REQUIRE(matches(next_line(l), fields[i].keyword, &value, 1), "expected '%s NUMBER'",
                   fields[i].keyword);
        memcpy((char *)header + fields[i].offset, &value, sizeof value);
    }
    RT_REQUIRE(header->ranks <= MAX_RANKS && header->rank < header->ranks && header->terms >= 1 &&
                   header->terms <= header->ranks &&
                   (header->components == 1 || header->components == 2),
               "the header's rank, ranks, terms and components do not fit together");
    return RT_OK;
}

static rt_status parse_body(lines *l, rt_trace *trace, rt_forest *outputs) {
    for (;;) {
        const char *line = next_line(l);
        uint64_t n[3];
        RT_REQUIRE(line && (*line || l->rest), "the trace is cut short: it has no 'end'");
        if (matches(line, "end", n, 0))
            return RT_OK;
        if (matches(line, "add", n, 3)) {
            RT_TRY(rt_trace_add(trace, (rt_record){n[0], n[1], n[2]}));
            continue;
        }
        RT_REQUIRE(matches(line, "out", n, 3),
                   "expected 'add RESULT LEFT RIGHT', 'out FIRST LAST TOKEN' or 'end'");
        RT_REQUIRE(n[0] == outputs->elements && n[1] >= n[0] && n[2] != RT_NO_TOKEN,
                   "expected a run of elements from %zu, with a token", outputs->elements);
        RT_TRY(rt_forest_append(outputs, n[2], n[1] - n[0] + 1));
    }
}

rt_status rt_trace_file_parse(char *text, rt_trace_header *header, rt_trace *trace,
                              rt_forest *outputs) {
    lines l = {text, 0};
    RT_TRY_AT(rt_phrase_of("line %zu", l.number).text, parse_header(&l, header));
    RT_TRY_AT(rt_phrase_of("line %zu", l.number).text, parse_body(&l, trace, outputs));
    RT_REQUIRE(!l.rest || !l.rest[strspn(l.rest, " \n")], "line %zu: text follows 'end'",
               l.number + 1);
    return RT_OK;
}

bool rt_is_trace_folder(const char *folder) {
    return access(path_of(folder, 0).text, F_OK) == 0;
}

static rt_status read_rank(const char *file, rt_trace_header *header, rt_trace *joined,
                           rt_forest *outputs) {
    RT_SCOPED_BYTES bytes = {0};
    RT_TRY(rt_read_file(file, &bytes));
    RT_TRY(rt_decode_text(&bytes));
    return rt_trace_file_parse(bytes.data, header, joined, outputs);
}

rt_status rt_trace_folder_read(const char *folder, size_t max_trees, rt_trace_header *header,
                               rt_forest **forest) {
    RT_SCOPED_TRACE joined = {0};
    RT_OWNED_BY(rt_forest) *outputs = NULL;
    RT_OWNED uint64_t *leaf_tokens = NULL;
    size_t capacity = 0;
    RT_TRY(rt_forest_new(&outputs));
    for (uint64_t rank = 0; rank == 0 || rank < header->ranks; rank++) {
        path file = path_of(folder, rank);
        rt_trace_header own;
        RT_TRY_AT(file.text, read_rank(file.text, &own, &joined, outputs));
        if (rank == 0)
            *header = own;
        RT_REQUIRE(own.rank == rank && own.run == header->run,
                   "%s: belongs to another rank or another run", file.text);
        RT_TRY(RT_RESERVE(leaf_tokens, capacity, rank + 1));
        leaf_tokens[rank] = own.leaf_token;
    }
    RT_REQUIRE(outputs->elements > 0, "%s: no trace has an 'out' line", folder);

    RT_OWNED uint64_t *roots = NULL;
    RT_TRY(RT_NEW(roots, outputs->kind_count));
    for (size_t i = 0; i < outputs->kind_count; i++)
        roots[i] = rt_forest_keeps(outputs, i, max_trees) ? outputs->kinds[i].label : RT_NO_TOKEN;
    rt_status rebuilt = rt_trace_rebuild(&joined, leaf_tokens, header->terms, roots, outputs);
    RT_TRY_AT(folder, rebuilt == RT_NO_TREE ? RT_BAD_INPUT : rebuilt);
    *forest = RT_TAKE(outputs);
    return RT_OK;
}
