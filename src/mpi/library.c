/* What is alike in all libraries. The rest is in one of the files in libraries/. */
#include "mpi/library.h"

#include <mpi.h>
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
