/* The files in which a user can tell an MPI library what algorithms to choose. */
#ifndef RT_QUIRKS_RULES_FILES_H
#define RT_QUIRKS_RULES_FILES_H

#include <stdbool.h>

typedef enum rt_rules_kind {
    RT_TUNED_RULES,     /* Open MPI's tuned component: an algorithm for each size */
    RT_HAN_RULES,       /* Open MPI's han component: a component for each size */
    RT_MPICH_SELECTION, /* MPICH's algorithms */
    RT_DEVICE_SELECTION /* the stages into which MPICH's device layer splits a call */
} rt_rules_kind;

enum { RT_RULES_KINDS = RT_DEVICE_SELECTION + 1 };

/* What the user's settings say of one kind of file. */
typedef struct rt_rules_file {
    char path[4096];      /* "" if they name none */
    const char *variable; /* the one that names the file */
    const char *enabler;  /* the variable that makes the library read it; NULL if it always does */
    bool is_enabled;
    bool has_reader; /* the part of the library that reads it is loaded */
} rt_rules_file;

#endif
