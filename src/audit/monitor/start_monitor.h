/* Tells the user when an audit never started.
 *
 * The audit's library cannot say so itself if it was never loaded, and `roundtree audit` is gone
 * once it has become the program. So that command first leaves a small process behind, the monitor.
 * The library dismisses it through a socket. If the program ends before that, the monitor warns. */
#ifndef RT_AUDIT_MONITOR_START_MONITOR_H
#define RT_AUDIT_MONITOR_START_MONITOR_H

/* Prints `warning` on standard error if this process ends before the monitor is dismissed. The
 * monitor is no child of it, and holds none of its other files. Failure is silent and harmless. */
void rt_spawn_start_monitor(const char *warning);

/* Ends the monitor in silence. That process may call it, or any that inherits its environment. */
void rt_dismiss_start_monitor(void);

/* If the module at this path is a library that makes reductions without MPI, such as NCCL, the
 * monitor names that in its warning. It does not warn any sooner, as another process of the same
 * script may yet start MPI. */
void rt_tell_monitor_of_module(const char *path);

#endif
