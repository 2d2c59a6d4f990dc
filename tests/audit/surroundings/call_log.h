/* A shim between the audit and MPI, which logs the calls that the audit makes for itself.
 *
 * The recorder passes the program's calls on through pointers, and makes its own through its table
 * of imports. So the shim takes over every MPI function in that table, whatever its name.
 *
 * Each rank writes calls.RANK. A line has the phase and the function, then "predefined" if its
 * first argument was MPI_COMM_WORLD or MPI_COMM_SELF, and "failed" if it gave an error. */
#ifndef RT_TESTS_CALL_LOG_H
#define RT_TESTS_CALL_LOG_H

/* The first phase is "starting", and lasts through MPI_Init. */
void enter_phase(const char *name);

#endif
