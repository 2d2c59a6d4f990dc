/* An audit's recorded rows under the selected algorithm. For the runner's leader. */
#ifndef RT_TUNE_ROWS_H
#define RT_TUNE_ROWS_H

#include "model/tally.h"
#include "recover/runner.h"
#include "tune/workload.h"

/* Runs each row in its own element, since a vector's trees may differ, and tallies the results. The
 * squared errors are weighed by the sums that the rows stand for. */
rt_status rt_observe_rows(rt_runner *runner, const rt_load *load, const rt_experiment *experiment,
                          const rt_forest *forest, rt_tally *tally);

/* Why a tally of the default's errors is too little to advise on; no text if it is enough. */
rt_phrase rt_why_too_few_rows(const rt_load *load, bool is_audited, const rt_tally *tally);

#endif
