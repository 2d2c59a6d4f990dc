/* The table of known faults. They corrupt the heap, so no job can be asked to try for itself. */
#include "model/release.h"

#include "base/text.h"

#include <string.h>

/* Each was run under AddressSanitizer on datatypes that start with a gap; docs/tune.md lists the
 * releases. The faulty ones leave the true lower bound out of a scratch buffer's address. */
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

/* A fault is assumed of every release, but soundness only from the first to the last one tried. */
static const struct {
    const char *prefix;
    int first, last; /* 100 * major + minor */
} libraries[] = {[RT_OPEN_MPI] = {"Open MPI v", 401, 500}, [RT_MPICH] = {"MPICH ", 400, 402}};

rt_mpi_release rt_release_of(const char *version) {
    for (rt_library library = RT_OPEN_MPI; library < RT_LENGTH(libraries); library++) {
        const char *at = rt_after_prefix(version, libraries[library].prefix);
        uint64_t major;
        uint64_t minor;
        if (at && rt_scan_count(&at, &major) && rt_scan_char(&at, '.') &&
            rt_scan_count(&at, &minor) && major < 100 && minor < 100)
            return (rt_mpi_release){library, (int)major, (int)minor};
    }
    return (rt_mpi_release){0};
}

rt_soundness rt_soundness_on_derived_types(rt_mpi_release release, rt_collective collective,
                                           const char *algorithm) {
    rt_phrase word = rt_phrase_of(" %s ", algorithm);
    int number = 100 * release.major + release.minor;
    bool tried =
        number >= libraries[release.library].first && number <= libraries[release.library].last;
    for (size_t i = 0; i < RT_LENGTH(algorithms); i++) {
        if (algorithms[i].library != release.library || algorithms[i].collective != collective)
            continue;
        if (strstr(algorithms[i].faulty, word.text))
            return RT_FAULTY;
        if (tried && strstr(algorithms[i].sound, word.text))
            return RT_SOUND;
    }
    return RT_UNTESTED;
}
