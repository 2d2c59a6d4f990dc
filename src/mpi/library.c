/* What is alike in all libraries. The rest is in one of the files in libraries/. */
#include "mpi/library.h"

#include <string.h>

rt_phrase rt_library_version(void) {
    char version[MPI_MAX_LIBRARY_VERSION_STRING];
    int length;
    MPI_Get_library_version(version, &length);
    rt_phrase line = {""};
    char *rest = version;
    version[strcspn(version, "\n,")] = '\0';
    for (const char *word; (word = strsep(&rest, " \t"));)
        if (strcmp(word, "Copyright") == 0)
            break;
        else if (*word && strcmp(word, "Version:") != 0)
            rt_phrase_append(&line, "%s%s", line.text[0] ? " " : "", word);
    return line;
}

rt_mpi_release rt_library_release(void) {
    rt_mpi_release release = rt_release_of(rt_library_version().text);
    release.library = rt_built_for;
    return release;
}

void rt_library_duplicate(MPI_Comm comm, rt_component preferred, rt_component left_out,
                          MPI_Comm *duplicate) {
    if (!preferred.name[0] && !left_out.name[0]) {
        MPI_Comm_dup(comm, duplicate);
        return;
    }
    MPI_Info info;
    MPI_Info_create(&info);
    MPI_Info_set(info, "ompi_comm_coll_preference",
                 left_out.name[0] ? rt_phrase_of("^%s", left_out.name).text : preferred.name);
    MPI_Comm_dup_with_info(comm, info, duplicate);
    MPI_Info_free(&info);
}
