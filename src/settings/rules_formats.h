/* The writers of Open MPI's rules files. The content of each is an rt_settings_request. */
#ifndef RT_SETTINGS_RULES_FORMATS_H
#define RT_SETTINGS_RULES_FORMATS_H

#include "io/file.h"
#include "settings/request.h"

/* The rules of the tuned component: as text up to Open MPI 5, and as JSON from version 6. */
rt_writer rt_write_open_mpi_rules, rt_write_open_mpi_json_rules;

/* The rules that make the han component pass the calls that have a setting on to tuned. */
rt_writer rt_write_han_rules;

#endif
