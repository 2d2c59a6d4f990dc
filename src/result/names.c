/* The words that stand for the results' enums in documents. */
#include "result/audit.h"
#include "result/tuning.h"

const char *const rt_outcome_names[RT_OUTCOMES] = {[RT_SWITCH] = "switch",
                                                   [RT_KEEP_NO_GAIN] = "keep",
                                                   [RT_KEEP_LOCAL_DOMINATES] = "keep-local",
                                                   [RT_KEEP_FEW_ROWS] = "keep-few-rows",
                                                   [RT_UNMET] = "unmet",
                                                   [RT_NONE_ELIGIBLE] = "unmet"};
