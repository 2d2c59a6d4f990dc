/* Reads a user's rules file as Open MPI 4.1 and 5.0 do, to find what it says of some calls. Open
 * MPI itself drops a whole file at its first mistake, and by default says nothing. */
#ifndef RT_SETTINGS_RULES_READER_H
#define RT_SETTINGS_RULES_READER_H

#include "base/text.h"
#include "quirks/release.h"

/* Calls of one collective and rank count, at every message size from that of one to the other's. */
typedef struct rt_call_range {
    rt_call shortest, longest;
} rt_call_range;

typedef struct rt_rules_reading {
    rt_phrase mistake; /* why Open MPI drops the file; if there is one, the rest is meaningless */
    /* The line of the first rule that applies to any of the calls, or 0 if none does. A rule of
     * tuned's that leaves the choice to the library does not count. */
    size_t line;
    long algorithm; /* in tuned's file, the number that this rule gives */
    /* In han's file: whether a rule hands any of the calls whole to another component, and whether
     * that is tuned. */
    bool passes_on, passes_to_tuned;
} rt_rules_reading;

rt_rules_reading rt_read_tuned_rules(const char *text, rt_mpi_release release,
                                     const rt_call_range *calls);
rt_rules_reading rt_read_han_rules(const char *text, rt_mpi_release release,
                                   const rt_call_range *calls);

#endif
