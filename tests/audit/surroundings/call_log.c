#include "call_log.h"

#include "audit/preload/symbols.h"

#include <dlfcn.h>
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_IMPORTS = 256 };

static struct {
    const char *name;
    rt_function *function;
} imports[MOST_IMPORTS];
static size_t import_count;

static const char *phase = "starting";
static FILE *log_file;

void enter_phase(const char *name) {
    phase = name;
}

/* No MPI function has more arguments, and one that has fewer ignores the rest. */
#define PARAMETERS                                                                                 \
    rt_word a, rt_word b, rt_word c, rt_word d, rt_word e, rt_word f, rt_word g, rt_word h,        \
        rt_word i, rt_word j, rt_word k, rt_word l, rt_word m
#define ARGUMENTS a, b, c, d, e, f, g, h, i, j, k, l, m

static bool is_predefined(rt_word argument) {
    MPI_Comm comm = (MPI_Comm)argument; /* NOLINT(performance-no-int-to-ptr) */
    return comm == MPI_COMM_WORLD || comm == MPI_COMM_SELF;
}

static __attribute__((noinline)) int call_and_log(size_t index, PARAMETERS) {
    int code = imports[index].function(ARGUMENTS);
    fprintf(log_file, "%s %s%s%s\n", phase, imports[index].name,
            is_predefined(a) ? " predefined" : "", code != MPI_SUCCESS ? " failed" : "");
    return code;
}

/* Each import needs a function of its own, since nothing else tells which one was called. */
// clang-format off
#define FOUR(EACH, n) EACH(n##0) EACH(n##1) EACH(n##2) EACH(n##3)
#define SIXTEEN(EACH, n) FOUR(EACH, n##0) FOUR(EACH, n##1) FOUR(EACH, n##2) FOUR(EACH, n##3)
#define SIXTY_FOUR(EACH, n)                                                                        \
    SIXTEEN(EACH, n##0) SIXTEEN(EACH, n##1) SIXTEEN(EACH, n##2) SIXTEEN(EACH, n##3)
#define EACH_LOGGER(EACH)                                                                          \
    SIXTY_FOUR(EACH, 0) SIXTY_FOUR(EACH, 1) SIXTY_FOUR(EACH, 2) SIXTY_FOUR(EACH, 3)

#define INDEX(n) INDEX_##n,
#define LOGGER(n) static int logger_##n(PARAMETERS) { return call_and_log(INDEX_##n, ARGUMENTS); }
#define ADDRESS(n) logger_##n,
enum { EACH_LOGGER(INDEX) };
EACH_LOGGER(LOGGER)
static int (*const loggers[MOST_IMPORTS])(PARAMETERS) = {EACH_LOGGER(ADDRESS)};
// clang-format on

/* MPI's variables are all in capitals. */
static bool is_logged(const char *name) {
    name += *name == 'P';
    return (strncmp(name, "MPI_", 4) == 0 || strncmp(name, "MPIX_", 5) == 0) &&
           strpbrk(name, "abcdefghijklmnopqrstuvwxyz");
}

static void take_over(const rt_module *recorder, const rt_reference *reference) {
    if (!is_logged(reference->name))
        return;
    if (import_count == MOST_IMPORTS)
        abort();
    imports[import_count].name = reference->name;
    imports[import_count].function = rt_function_at(*reference->slot);
    rt_bind_reference(recorder, reference, (uintptr_t)loggers[import_count++]);
    fprintf(log_file, "imported %s\n", reference->name);
}

static void start_logging(void) {
    char file[32];
    int rank;
    PMPI_Comm_rank(MPI_COMM_WORLD, &rank);
    snprintf(file, sizeof file, "calls.%d", rank);
    log_file = fopen(file, "w");
    if (!log_file)
        abort();
    rt_module module;
    for (size_t i = 0; rt_module_at(i, &module); i++)
        if (strstr(module.path, "libroundtree-audit-recorder"))
            rt_visit_references(&module, take_over);
}

/* The audit has loaded its recorder by now, and starts it when this returns. */
int PMPI_Init_thread(int *argc, char ***argv, int required, int *provided) {
    __typeof__(PMPI_Init_thread) *next;
    *(void **)&next = dlsym(RTLD_NEXT, "PMPI_Init_thread");
    int code = next(argc, argv, required, provided);
    start_logging();
    return code;
}
