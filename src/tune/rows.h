/* Measures the selected algorithm's error on the sums that an audit recorded. Each is called a
 * row, and has one term for each rank. Only the runner's leader calls these functions. */
#ifndef RT_TUNE_ROWS_H
#define RT_TUNE_ROWS_H

#include "model/tally.h"
#include "recover/runner.h"
#include "tune/estimate.h"
#include "tune/workload.h"

/* Runs the load's rows through the collective, and tallies the results. Each row goes into the
 * element that it came from, since the elements of a vector may have different trees. Its
 * squared error is weighted by the number of the job's sums that it stands for.
 * `errors` gets each row's scaled error, measured and modelled. `forest` may be NULL. */
rt_status rt_observe_rows(rt_runner *runner, const rt_load *load, const rt_experiment *experiment,
                          const rt_forest *forest, rt_tally *tally, rt_row_error *errors);

/* Says why the tally of the default's errors is too little to measure an absolute error by. The
 * phrase is empty if it is enough. */
rt_phrase rt_why_too_few_rows(const rt_load *load, bool is_audited, const rt_tally *tally);

#endif
