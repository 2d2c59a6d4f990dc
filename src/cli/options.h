/* Every flag of both programs. One table gives each a single name, range and help text. */
#ifndef RT_CLI_OPTIONS_H
#define RT_CLI_OPTIONS_H

#include "base/check.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { CLI_MOST_REPEATS = 64 };

typedef struct cli_texts {
    const char *items[CLI_MOST_REPEATS];
    size_t count;
} cli_texts;

/* A flag that was not given is NULL, false, NaN for a real number, or its default in the table. */
typedef struct cli_options {
    char **operands;
    size_t operand_count;
    bool help, version;

    const char *dist, *data, *variances, *covariance, *means, *local, *type;
    uint64_t trials, seed, threads;
    double nu;

    const char *raw, *decimal, *column;
    uint64_t skip_rows, skip_columns;

    const char *json, *csv, *html, *dot;
    bool show_tree;
    uint64_t max_trees;
    const char *tree, *rounding, *kernel, *newick;
    bool diagnostics;
    const char *leaves;
    uint64_t stages, max_depth;
    const char *shape, *left, *right, *products;

    const char *algorithm, *collective, *extract, *sizes, *topology, *trace_dir;
    uint64_t count, longest, root;
    bool in_place;

    const char *workload, *max_slowdown, *rules, *verify;
    double max_error;
    bool reproducible, commutative_only, predefined_types_only;

    const char *output, *sample, *replace, *otherwise, *spool;
    cli_texts ignore, only;
    bool details, check;
    double fail_above_ulps;
    uint64_t forecast;

    const char *launch, *watch_file, *order, *run_dir;
    cli_texts watch;
    uint64_t runs, at_ranks;
    double tolerance, timeout;
    bool locate;
} cli_options;

typedef enum cli_kind { CLI_SWITCH, CLI_TEXT, CLI_TEXTS, CLI_WHOLE, CLI_REAL } cli_kind;

typedef struct cli_flag {
    const char *name, *argument;
    cli_kind kind;
    size_t offset;
    const char *help;
    uint64_t least, most, initial; /* of a count */
} cli_flag;

/* Groups of flags, for commands' lists. */
#define CLI_FILE_FLAGS " column raw decimal skip-rows skip-columns "
#define CLI_INPUT_FLAGS                                                                            \
    " dist data variances covariance means type local trials seed nu threads " CLI_FILE_FLAGS
#define CLI_OUTPUT_FLAGS " json csv html "
#define CLI_TREE_OUTPUT_FLAGS " show-tree dot" CLI_OUTPUT_FLAGS

/* The next flag of a list of names between spaces, or NULL at its end. Moves past the name. */
const cli_flag *cli_next_flag(const char **names);

/* Reads argv[1] onwards. With `stop_at_operand`, flags after the first operand are left to it. */
rt_status cli_parse(const char *flag_names, bool stop_at_operand, int argc, char **argv,
                    cli_options *options);

#endif
