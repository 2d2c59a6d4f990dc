/* Telling the user of an audit that never started. The library cannot, if it was never loaded; so
 * `roundtree audit` leaves a small process behind, which ends as soon as the library reports. */
#ifndef RT_AUDIT_MONITOR_START_MONITOR_H
#define RT_AUDIT_MONITOR_START_MONITOR_H

/* Prints `warning` on standard error if this process ends before the monitor is dismissed. The
 * monitor is no child of it, and holds none of its other files. Failure is silent and harmless. */
void rt_spawn_start_monitor(const char *warning);

/* From that process or any that it starts. */
void rt_dismiss_start_monitor(void);

#endif
