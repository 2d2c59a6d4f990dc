/* The flags of both programs, and the parser that reads them.
 *
 * A flag is defined once, so it means the same in every command. To add one, give it a field in
 * cli_options, a line in the table in flags.c, and a mention in the `flags` of each command that
 * takes it. That table also says what each field below is for. */
#ifndef RT_CLI_OPTIONS_H
#define RT_CLI_OPTIONS_H

#include "base/check.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { CLI_MOST_REPEATS = 64 };

/* The values of a flag that may be repeated. */
typedef struct cli_texts {
    const char *items[CLI_MOST_REPEATS];
    size_t count;
} cli_texts;

/* A parsed command line. Its texts point into argv. If the command takes a flag that was not given,
 * the field is NULL, false, NaN for a real number, or a whole number's `initial` value. */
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

    const char *workload, *study, *max_slowdown, *rules, *verify;
    double max_error;
    bool reproducible, commutative_only, predefined_types_only;

    const char *output, *sample, *replace, *otherwise, *spool, *record;
    cli_texts ignore, only, yardstick;
    bool fix_order, details, check, beyond_rounding;
    double fail_above_ulps;
    uint64_t forecast;

    const char *launch, *watch_file, *order, *run_dir, *ranks, *thread_counts;
    cli_texts watch, before, tolerance_for;
    uint64_t runs, jobs, at_ranks;
    double tolerance, abs_tolerance, timeout;
    bool fresh, locate;
} cli_options;

/* What a flag takes, and so the type of its field. */
typedef enum cli_kind {
    CLI_SWITCH, /* no value: a bool */
    CLI_TEXT,   /* a const char * */
    CLI_TEXTS,  /* a cli_texts */
    CLI_WHOLE,  /* a whole number in a range: a uint64_t */
    CLI_REAL,   /* a finite number that is not negative: a double */
} cli_kind;

typedef struct cli_flag {
    const char *name;     /* without the dashes */
    const char *argument; /* what the help calls its value, such as FILE; NULL for a switch */
    cli_kind kind;
    size_t offset; /* of its field in cli_options */
    const char *help;
    uint64_t least, most, initial; /* a whole number's range, and its value if it is not given */
    /* NULL, unless a flag of this name serves other commands. A list then says "name:variant". */
    const char *variant;
} cli_flag;

/* Groups of flags, for commands' lists. */
#define CLI_FILE_FLAGS " column raw decimal skip-rows skip-columns "
#define CLI_INPUT_FLAGS                                                                            \
    " dist data variances covariance means type local trials seed nu threads " CLI_FILE_FLAGS
#define CLI_OUTPUT_FLAGS " json csv html "
#define CLI_TREE_OUTPUT_FLAGS " show-tree dot" CLI_OUTPUT_FLAGS

/* Takes the next name from a list such as "json csv html", and returns its flag. It returns NULL at
 * the end of the list, or if no flag has the name. */
const cli_flag *cli_next_flag(const char **names);

/* Reads argv[1] onwards, and accepts the listed flags, --help and --version. With
 * `stop_at_operand`, all that follows the first operand is an operand too, even if it looks like a
 * flag. */
rt_status cli_parse(const char *flag_names, bool stop_at_operand, int argc, char **argv,
                    cli_options *options);

#endif
