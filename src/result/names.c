/* The words that stand for the results' enums in documents. */
#include "result/audit.h"
#include "result/tuning.h"

const char *const rt_verdict_names[RT_VERDICTS] = {
    "verified", "unconfirmed", "unresolved", "rank-dependent", "nondeterministic", "wrong-result"};
const char *const rt_extraction_names[RT_EXTRACTIONS] = {"auto", "trace", "probe"};

const char *const rt_outcome_names[RT_OUTCOMES] = {[RT_SWITCH] = "switch",
                                                   [RT_KEEP_NO_GAIN] = "keep",
                                                   [RT_KEEP_LOCAL_DOMINATES] = "keep-local",
                                                   [RT_KEEP_FEW_ROWS] = "keep-few-rows",
                                                   [RT_UNMET] = "unmet",
                                                   [RT_NONE_ELIGIBLE] = "unmet"};

const char *const rt_finiteness_names[2] = {[RT_INFINITY] = "infinity", [RT_NAN] = "NaN"};
const char *const rt_buffer_side_names[2] = {[RT_IN_RESULT] = "result", [RT_IN_INPUT] = "input"};

const char *const rt_skip_reason_names[RT_SKIP_REASONS] = {
#define NAME(id, name, may_be_sum, description) name,
    RT_EACH_SKIP_REASON(NAME)};
