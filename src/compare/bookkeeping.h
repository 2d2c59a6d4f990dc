/* Setting aside the sums with which a job keeps its books: timers, memory use, counts of ghost
 * atoms. They differ wholly between healthy runs, and must not be taken for a fault.
 *
 * It is not enough that the sums around one agree, since that is also true of a wrong result that
 * is only printed. So a site must also look like bookkeeping, by its terms or by where it is. */
#ifndef RT_COMPARE_BOOKKEEPING_H
#define RT_COMPARE_BOOKKEEPING_H

#include "compare/course.h"

/* The timings of two runs never agree better than this, nor do figures that derive from them. */
#define RT_CLOSEST_TIMINGS 1e-6

/* Marks those sites, and all their points. */
rt_status rt_set_bookkeeping_aside(rt_course *course);

#endif
