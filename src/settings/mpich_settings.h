/* The files and the environment variables that make MPICH follow `tune`'s decisions.
 *
 * If the library's own selection is known, the variables name changed copies of it, which keep to
 * the message sizes that were measured. Otherwise a variable forces one algorithm on all calls of a
 * collective. The file of --rules is a script that exports the variables, unless there is a
 * selection and the name ends in ".json": then it is the selection itself. */
#ifndef RT_SETTINGS_MPICH_SETTINGS_H
#define RT_SETTINGS_MPICH_SETTINGS_H

#include "settings/request.h"

/* Does for MPICH what rt_write_settings describes. */
rt_status rt_write_mpich_settings(const rt_settings_request *request, char **launcher,
                                  rt_texts *notes);

#endif
