#include "settings/settings.h"

#include "settings/mpich_settings.h"
#include "settings/open_mpi_settings.h"

rt_status rt_write_settings(const rt_settings_request *request, char **launcher, rt_texts *notes) {
    if (request->release.library == RT_OPEN_MPI)
        return rt_write_open_mpi_settings(request, launcher, notes);
    return rt_write_mpich_settings(request, launcher, notes);
}

bool rt_settings_need_file(const rt_settings_request *request) {
    return request->release.library == RT_OPEN_MPI || request->selection;
}
