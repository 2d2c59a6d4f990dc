/* The conclusion of `sensitivity`. study_notes.h has the notes that follow it. */
#ifndef RT_CONCLUSIONS_SENSITIVITY_H
#define RT_CONCLUSIONS_SENSITIVITY_H

#include "conclusions/conclusion.h"
#include "result/sensitivity.h"

rt_conclusion rt_conclude_study(const rt_study_result *study);

#endif
