/* A line on standard error that shows how far a long task has got. It stays off unless a program
 * starts it, and appears only after a second. Only one thread may use it. */
#ifndef RT_BASE_PROGRESS_H
#define RT_BASE_PROGRESS_H

#include "base/check.h"

void rt_progress_start(void);

/* Erases the line, and turns it off. */
void rt_progress_stop(void);

/* Names the task that starts now. */
RT_PRINTF(1) void rt_progress_task(const char *format, ...);

/* Says that `done` of the task's `total` units are done. Call it freely: it limits its own
 * redrawing. */
void rt_progress(double done, double total);

#endif
