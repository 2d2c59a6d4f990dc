/* One line on standard error that shows how long work is going. It stays off unless a program turns
 * it on, and appears only after a second. For one thread. */
#ifndef RT_BASE_PROGRESS_H
#define RT_BASE_PROGRESS_H

#include "base/check.h"

void rt_progress_start(void);

/* Erases the line, and turns it off. */
void rt_progress_stop(void);

RT_PRINTF(1) void rt_progress_task(const char *format, ...);

/* The share of the task that is done. */
void rt_progress(double done, double total);

#endif
