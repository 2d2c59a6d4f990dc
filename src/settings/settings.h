/* Turns the decisions of `tune` into files and an mpirun line that make the library follow them.
 *
 * Each file of this folder calls only those to its right:
 *
 *     settings.c ─┬─ open_mpi_settings.c ── the three *rules*_format.c ─┬─ rules.c
 *                 └─ mpich_settings.c ───── mpich_selection.c ──────────┘
 *
 * The two *_settings.c also use request.c. */
#ifndef RT_SETTINGS_SETTINGS_H
#define RT_SETTINGS_SETTINGS_H

#include "settings/request.h"

/* Writes the files that the request asks for, and adds notes on what they do. Sets *launcher to an
 * mpirun line without its program, or leaves it NULL if there is nothing to apply. The caller
 * releases it with free(), also after a failure. */
rt_status rt_write_settings(const rt_settings_request *request, char **launcher, rt_texts *notes);

/* Whether the library gets the settings from a file, and not from variables alone. */
bool rt_settings_need_file(const rt_settings_request *request);

#endif
