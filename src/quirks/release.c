#include "quirks/release.h"

#include "base/text.h"

typedef struct library_facts {
    const char *prefix; /* what precedes the number in its version line; NULL if that is unknown */
    int first_tested, last_tested; /* releases, as 100 * major + minor */
} library_facts;

static library_facts facts_of(rt_library library) {
    switch (library) {
    case RT_OPEN_MPI: return (library_facts){"Open MPI v", 401, 500};
    case RT_MPICH: return (library_facts){"MPICH ", 400, 402};
    case RT_OTHER_LIBRARY: break;
    }
    return (library_facts){0};
}

rt_mpi_release rt_release_of(const char *version) {
    static const rt_library known[] = {RT_OPEN_MPI, RT_MPICH};
    for (size_t i = 0; i < RT_LENGTH(known); i++) {
        const char *at = rt_after_prefix(version, facts_of(known[i]).prefix);
        uint64_t major;
        uint64_t minor;
        uint64_t patch;
        if (!at || !rt_scan_count(&at, &major) || !rt_scan_char(&at, '.') ||
            !rt_scan_count(&at, &minor) || major >= 100 || minor >= 100)
            continue;
        if (!rt_scan_char(&at, '.') || !rt_scan_count(&at, &patch) || patch >= 100)
            patch = 0;
        return (rt_mpi_release){known[i], (int)major, (int)minor, (int)patch};
    }
    return (rt_mpi_release){0};
}

bool rt_is_tested_release(rt_mpi_release release) {
    library_facts facts = facts_of(release.library);
    int number = 100 * release.major + release.minor;
    return facts.prefix && number >= facts.first_tested && number <= facts.last_tested;
}
