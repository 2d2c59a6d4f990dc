/* How far each value may move before that is a finding. */
#ifndef RT_SENSITIVITY_TOLERANCES_H
#define RT_SENSITIVITY_TOLERANCES_H

#include "sensitivity/study.h"

/* Fails if an argument of --tolerance-for is malformed, so that no run is wasted on it. */
rt_status rt_check_tolerances(const rt_sensitivity *settings);

/* Gives each of the study's values its tolerance. It fails if a --tolerance-for names no value. */
rt_status rt_assign_tolerances(rt_study *study);

/* The move over the baseline's magnitude if it is past the tolerance, and otherwise 0. */
static inline double rt_excess_of(rt_move move, rt_tolerance tolerance) {
    return move.absolute <= tolerance.absolute || move.relative <= tolerance.relative
               ? 0
               : move.relative;
}

#endif
