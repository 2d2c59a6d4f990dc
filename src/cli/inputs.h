/* Turns the flags that say what is summed (CLI_INPUT_FLAGS) into an rt_experiment, and reads the
 * files of numbers that they name. */
#ifndef RT_CLI_INPUTS_H
#define RT_CLI_INPUTS_H

#include "cli/program.h"
#include "model/inputs.h"
#include "table/table.h"

typedef struct cli_inputs {
    rt_experiment experiment; /* points to the two below */
    rt_inputs *inputs;        /* the input model: a distribution, or the data */
    rt_tree *local;           /* from --local, or NULL */
    bool is_complex;
    rt_phrase description; /* of the inputs, for a title: "the data in x.csv" */
} cli_inputs;

#define CLI_SCOPED_INPUTS __attribute__((cleanup(cli_inputs_clear))) cli_inputs

void cli_inputs_clear(cli_inputs *inputs);

/* Loads everything but the input model: the type, the local tree, trials, seed and so on. */
rt_status cli_load_settings(cli_job *job, cli_inputs *inputs);

/* Loads the settings and the input model, for sums over `leaves` leaves or ranks. Records them in
 * the document's environment. */
rt_status cli_load_inputs(cli_job *job, size_t leaves, cli_inputs *inputs);

/* Reads a matrix as the flags say, and notes in the document what the reader left out. `columns` is
 * the number that the caller expects, or 0 if unknown. */
rt_status cli_read_table(cli_job *job, const char *path, size_t columns, rt_table *table);

/* Notes in the document how many numbers become zero or infinite in the format. */
void cli_note_conversion(cli_job *job, const char *path, const rt_table *table, rt_format format);

/* Turns one row into one column, or the reverse. */
void cli_transpose_vector(rt_table *table);

/* Reads a file of one row or one column, which comes back as a row. It must have `length` numbers,
 * unless that is 0. */
rt_status cli_read_vector(cli_job *job, const char *path, size_t length, rt_table *table);

#endif
