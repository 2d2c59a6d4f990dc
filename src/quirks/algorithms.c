#include "quirks/algorithms.h"

#include "base/text.h"

#include <string.h>

/* Each algorithm was run under AddressSanitizer on datatypes that start with a gap; docs/tune.md
 * lists the releases. The faulty ones leave the datatype's true lower bound out of a scratch
 * buffer's address. Each name has a space on either side. */
static const struct {
    rt_library library;
    rt_collective collective;
    const char *faulty, *sound;
} algorithms[] = {
    {RT_OPEN_MPI, RT_ALLREDUCE, " ring segmented_ring ",
     " basic_linear nonoverlapping recursive_doubling rabenseifner "},
    {RT_OPEN_MPI, RT_REDUCE, "",
     " linear chain pipeline binary binomial in-order_binary rabenseifner "},
    {RT_MPICH, RT_ALLREDUCE, " tree recexch ring k_reduce_scatter_allgather ",
     " nb smp recursive_doubling reduce_scatter_allgather "},
    {RT_MPICH, RT_REDUCE, "", " binomial nb smp reduce_scatter_gather "},
};

rt_soundness rt_soundness_on_derived_types(rt_mpi_release release, rt_collective collective,
                                           const char *algorithm) {
    rt_phrase word = rt_phrase_of(" %s ", algorithm);
    for (size_t i = 0; i < RT_LENGTH(algorithms); i++) {
        if (algorithms[i].library != release.library || algorithms[i].collective != collective)
            continue;
        if (strstr(algorithms[i].faulty, word.text))
            return RT_FAULTY;
        if (rt_is_tested_release(release) && strstr(algorithms[i].sound, word.text))
            return RT_SOUND;
    }
    return RT_UNTESTED;
}

const char *rt_fallbacks_of(rt_mpi_release release, rt_collective collective,
                            const char *algorithm) {
    static const struct {
        rt_collective collective;
        const char *algorithm, *fallbacks;
    } of_open_mpi[] = {
        {RT_ALLREDUCE, "ring", " recursive_doubling "},
        {RT_ALLREDUCE, "segmented_ring", " recursive_doubling ring "},
        {RT_ALLREDUCE, "rabenseifner", " basic_linear "},
        {RT_REDUCE, "rabenseifner", " linear "},
        {RT_IALLREDUCE, "rabenseifner", " ring "},
        {RT_IREDUCE, "rabenseifner", " chain "},
    };
    if (release.library == RT_MPICH)
        return " auto ";
    if (!rt_is_tested_release(release))
        return NULL;
    if (rt_after_prefix(algorithm, "han_")) /* which leaves the call to tuned */
        return " han_reproducible ";
    for (size_t i = 0; i < RT_LENGTH(of_open_mpi); i++)
        if (of_open_mpi[i].collective == collective &&
            strcmp(of_open_mpi[i].algorithm, algorithm) == 0)
            return of_open_mpi[i].fallbacks;
    return "";
}

static const char *reason_in_han(rt_mpi_release release, const rt_call *call) {
    enum { SEGMENT_BYTES = 1 << 16 };
    size_t bytes = (size_t)call->count * rt_call_element_bytes(call);
    if (release.major >= 5 || bytes <= SEGMENT_BYTES)
        return NULL;
    if (call->in_place)
        return "its han cannot reduce over 64 KiB in place";
    if (call->collective == RT_ALLREDUCE && bytes % SEGMENT_BYTES != 0)
        return "its han overruns a buffer of over 64 KiB that is no multiple of that";
    return NULL;
}

/* Above 2048 bytes, the device layer first reduces to the first rank of each host. It hands the
 * root's MPI_IN_PLACE on to that stage, which takes it for an address. */
static const char *reason_in_ch4(rt_mpi_release release, const rt_call *call) {
    enum { MOST_SAFE_BYTES = 2048 };
    if (!rt_is_tested_release(release) || !rt_is_release_before(release, 4, 1, 2) ||
        call->collective != RT_REDUCE || !call->in_place || call->root == 0 ||
        (size_t)call->count * rt_call_element_bytes(call) <= MOST_SAFE_BYTES)
        return NULL;
    return "it cannot reduce over 2048 bytes in place to a root that is not the first rank of its "
           "host; MPIR_CVAR_DEVICE_COLLECTIVES=none avoids that";
}

const char *rt_reason_to_abort(rt_mpi_release release, const rt_call *call, const char *component,
                               const char *algorithm) {
    if (strcmp(component, "han") == 0)
        return reason_in_han(release, call);
    if (release.library != RT_MPICH)
        return NULL;
    if (strcmp(component, RT_CH4_STAGES) == 0 && reason_in_ch4(release, call))
        return reason_in_ch4(release, call);
    if (strcmp(algorithm, "sched_auto") == 0)
        return "it lists this algorithm but cannot run it";
    if (strstr(algorithm, "noncommutative") && (call->ranks & (call->ranks - 1)))
        return "this algorithm needs a number of ranks that is a power of two";
    if (strstr(algorithm, "noncommutative") &&
        rt_blocking_form(call->collective) == RT_REDUCE_SCATTER && call->count % call->ranks != 0)
        return "this algorithm needs a count that the ranks share equally";
    return NULL;
}
