/* What one run does to the job's sums, and the command that makes such a run. */
#ifndef RT_SENSITIVITY_VARIATION_H
#define RT_SENSITIVITY_VARIATION_H

#include "sensitivity/study.h"

/* The flags of `roundtree audit` for one run. All zeros make a plain run. */
typedef struct rt_variation {
    rt_phrase replace;   /* --replace, such as "exact" or "shuffle:3" */
    rt_phrase otherwise; /* --otherwise: what the sums get that `only` leaves out */
    const char *only;    /* --only; NULL to replace every sum */
    uint64_t seed;       /* of the random one among those two; 0 if neither is random */
} rt_variation;

/* The study's random variation with this seed, from 1: a shuffle or, under --at-ranks, errors as
 * they are forecast for that rank count. */
rt_variation rt_variation_of(const rt_study *study, uint64_t seed);

/* That of the planned run with this index: plain, exact, or a random variation. */
rt_variation rt_planned_variation(const rt_study *study, size_t run);

/* Appends the words of the command, which writes its audit to the path `audit`. If that is NULL,
 * the audit goes to its usual place. */
void rt_list_command(const rt_study *study, const rt_variation *variation, const char *audit,
                     rt_texts *words);

/* The line with which a user can make such a run. Release it with free(). It is NULL if memory runs
 * out. */
char *rt_command_for(const rt_study *study, const rt_variation *variation);

#endif
