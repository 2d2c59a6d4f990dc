/* Saying which of the things that a study varied moved each value. */
#ifndef RT_SENSITIVITY_ATTRIBUTION_H
#define RT_SENSITIVITY_ATTRIBUTION_H

#include "sensitivity/study.h"

/* Call this once the values have their verdicts. It sets their `moved_by`, and the result's
 * `movers`. A value that varies anyway becomes sensitive if another split moves it far more. */
void rt_attribute_moves(rt_study *study);

#endif
