/* Having the library complete the requests that --fix-order has chosen. MPI_Waitany, MPI_Waitsome
 * and their test forms differ only in their outputs, and this file hides that.
 *
 * The library always works on the program's own handles and statuses. So it frees requests, fills
 * in statuses and raises errors just as it would without us. */
#ifndef RT_AUDIT_RUNTIME_ORDERING_COMPLETION_H
#define RT_AUDIT_RUNTIME_ORDERING_COMPLETION_H

#include "audit/runtime/ordering/receives.h"

/* A call of one of the four functions. An output that the function lacks is NULL. */
typedef struct rt_completion {
    const rt_arrival *arrival;
    bool blocks;     /* it is a wait, and not a test */
    bool takes_some; /* it is MPI_Waitsome or MPI_Testsome */
    int count;
    MPI_Request *handles;
    int *indices;         /* the index of the `any` forms, or the array of the `some` forms */
    int *done;            /* MPI_Testany's flag, or the count of the `some` forms */
    MPI_Status *statuses; /* likewise one or an array */
} rt_completion;

/* If either of these is false, the library is about to refuse the call. */
bool rt_completion_has_arguments(const rt_completion *call);
bool rt_completion_has_valid_handles(const rt_completion *call);

/* Passes the whole call on as it came. */
int rt_complete_freely(const rt_completion *call);

/* Hands back one receive, which has arrived. */
int rt_complete_one(const rt_completion *call, int index);

/* For the `some` forms: hands back all that is complete, with the receives first and in turn. */
int rt_complete_sorted(const rt_completion *call, rt_claimed_receives *receives);

/* Tests the requests that are no active receives, such as sends. Returns true if that has answered
 * the call, with one of them or with an error, and `code` is then the result for the program. */
bool rt_complete_other(const rt_completion *call, const rt_claimed_receives *receives, int *code);

/* For the test forms: says that nothing is complete yet. */
int rt_complete_nothing(const rt_completion *call);

#endif
