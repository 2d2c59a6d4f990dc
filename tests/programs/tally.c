/* What the program did, in the audit's terms.
 *
 * It prints a digest of all results, then a line for each collective, type and communicator size:
 * `COLLECTIVE TYPE RANKS`; the most calls that one rank led, and all ranks' calls; the same two of
 * the led calls that have elements; and their elements. Rank 0 of a communicator leads its calls.
 */
#include "programs/program.h"

#include <inttypes.h>
#include <pthread.h>
#include <stdio.h>

const char *const collective_names[COLLECTIVES] = {
    "allreduce", "reduce", "reduce_scatter", "reduce_scatter_block", "scan", "exscan"};
static const char *const type_names[AUDITED_OPERANDS] = {"f32", "f64", "complex-f32",
                                                         "complex-f64"};

typedef struct row {
    uint64_t calls, led_calls, calls_with_elements, elements;
} row;

typedef struct tally {
    uint64_t digest;
    row rows[2][COLLECTIVES][AUDITED_OPERANDS][MOST_RANKS]; /* blocking ones first */
} tally;

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static tally own, most, total;
_Thread_local bool tally_is_paused;

void tally_call(const reduction *r) {
    if (r->operand >= AUDITED_OPERANDS || r->between_groups || tally_is_paused)
        return;
    pthread_mutex_lock(&lock);
    row *at = &own.rows[r->mode != BLOCKING][r->collective][r->operand][r->ranks - 1];
    at->calls++;
    at->led_calls += r->rank == 0;
    if (r->rank == 0 && r->length > 0) {
        at->calls_with_elements++;
        at->elements += (uint64_t)r->length;
    }
    pthread_mutex_unlock(&lock);
}

/* A sum, since requests and threads finish in any order. */
void tally_result(uint64_t digest) {
    pthread_mutex_lock(&lock);
    own.digest += digest;
    pthread_mutex_unlock(&lock);
}

void tally_gather(MPI_Comm world) {
    const int words = sizeof own / sizeof(uint64_t);
    MPI_Reduce(&own, &most, words, MPI_UINT64_T, MPI_MAX, 0, world);
    MPI_Reduce(&own, &total, words, MPI_UINT64_T, MPI_SUM, 0, world);
}

static void print_rows(int later, int which, int type) {
    for (int size = 0; size < MOST_RANKS; size++) {
        const row *sums = &total.rows[later][which][type][size];
        const row *maxima = &most.rows[later][which][type][size];
        if (sums->calls > 0)
            printf("%s%s %s %d %" PRIu64 " %" PRIu64 " %" PRIu64 " %" PRIu64 " %" PRIu64 "\n",
                   later ? "i" : "", collective_names[which], type_names[type], size + 1,
                   maxima->led_calls, sums->calls, maxima->calls_with_elements,
                   sums->calls_with_elements, sums->elements);
    }
}

void tally_print(void) {
    printf("digest %016" PRIx64 "\n", total.digest);
    for (int later = 0; later < 2; later++)
        for (int which = 0; which < COLLECTIVES; which++)
            for (int type = 0; type < AUDITED_OPERANDS; type++)
                print_rows(later, which, type);
}
