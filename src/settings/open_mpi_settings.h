/* The files and the mpirun flags that make Open MPI follow `tune`'s decisions. */
#ifndef RT_SETTINGS_OPEN_MPI_SETTINGS_H
#define RT_SETTINGS_OPEN_MPI_SETTINGS_H

#include "io/file.h"
#include "settings/request.h"

/* Does for Open MPI what rt_write_settings describes. */
rt_status rt_write_open_mpi_settings(const rt_settings_request *request, char **launcher,
                                     rt_texts *notes);

/* The writer of the form of tuned's rules that this release reads rightly. */
rt_writer *rt_open_mpi_rules_writer(rt_mpi_release release);

#endif
