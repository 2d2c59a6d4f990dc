#include "base/progress.h"

#include "base/clock.h"

#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>

#define ERASE_LINE "\r\033[K"
#define FIRST_DELAY_SECONDS 1.0
#define REDRAW_SECONDS 0.2

static struct {
    bool on, shown;
    double next_seconds;
    char task[72];
} progress;

void rt_progress_start(void) {
    progress.on = true;
    progress.next_seconds = rt_wall_seconds() + FIRST_DELAY_SECONDS;
}

void rt_progress_stop(void) {
    if (progress.shown)
        fputs(ERASE_LINE, stderr);
    progress.on = progress.shown = false;
}

void rt_progress(double done, double total) {
    if (!progress.on || rt_wall_seconds() < progress.next_seconds)
        return;
    progress.next_seconds = rt_wall_seconds() + REDRAW_SECONDS;
    progress.shown = true;
    if (done > 0 && done < total)
        fprintf(stderr, ERASE_LINE "%s: %.0f%%", progress.task, 100 * done / total);
    else
        fprintf(stderr, ERASE_LINE "%s", progress.task);
}

void rt_progress_task(const char *format, ...) {
    if (!progress.on)
        return;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(progress.task, sizeof progress.task, format, arguments);
    va_end(arguments);
    for (char *at = progress.task; *at; at++)
        if (*at < ' ' || *at > '~')
            *at = '?';
    rt_progress(0, 0);
}
