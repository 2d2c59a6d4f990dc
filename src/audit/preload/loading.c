#include "audit/preload/loading.h"

#include "audit/monitor/start_monitor.h"
#include "audit/preload/binding.h"
#include "base/launcher.h"
#include "base/text.h"

#include <roundtree/status.h>

#include <dlfcn.h>
#include <errno.h>
#include <limits.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#define RECORDER_FILE "libroundtree-audit-recorder.so"

/* A function that only Open MPI defines, and one that only MPICH and its derivatives do. */
#ifdef RT_BUILT_FOR_OPEN_MPI
#define MARK_OF_OUR_MPI "OMPI_C_MPI_COMM_NULL_COPY_FN"
#define MARK_OF_OTHER_MPI "MPIR_Dup_fn"
#else
#define MARK_OF_OUR_MPI "MPIR_Dup_fn"
#define MARK_OF_OTHER_MPI "OMPI_C_MPI_COMM_NULL_COPY_FN"
#endif

const rt_recorder *_Atomic rt_loaded_recorder;

static char folder[PATH_MAX];
static pid_t loaded_in; /* a forked child says nothing */
static bool is_decided; /* the recorder is loaded, or will not be */

static void say_why_not(const char *cause, const char *detail) {
    rt_dismiss_start_monitor();
    if (rt_launched_rank() <= 0)
        rt_print_in_one_write("roundtree: warning: no audit was made: %s %s%s\n",
                              program_invocation_short_name, cause, detail);
}

static bool has_recorder(long process) {
    char line[512];
    snprintf(line, sizeof line, "/proc/%ld/maps", process);
    FILE *maps = fopen(line, "re");
    bool found = false;
    while (maps && !found && fgets(line, sizeof line, maps))
        found = strstr(line, RECORDER_FILE) != NULL;
    if (maps)
        fclose(maps);
    return found;
}

/* 0 if it is not known. */
static long parent_of(long process) {
    char line[512];
    snprintf(line, sizeof line, "/proc/%ld/stat", process);
    FILE *file = fopen(line, "re");
    if (!file)
        return 0;
    const char *end_of_name = fgets(line, sizeof line, file) ? strrchr(line, ')') : NULL;
    fclose(file);
    return end_of_name ? strtol(end_of_name + sizeof ") S", NULL, 10) : 0;
}

static bool was_started_by_an_audited_rank(void) {
    for (long process = getppid(); process > 1; process = parent_of(process))
        if (has_recorder(process))
            return true;
    return false;
}

/* A job that asks for an audit with the wrong build is refused before it starts. A helper program
 * that a rank runs has not asked for one, and is left alone. */
static void refuse_other_mpi(const rt_module *library) {
    is_decided = true;
    if (was_started_by_an_audited_rank())
        return;
    rt_dismiss_start_monitor();
    if (rt_launched_rank() > 0)
        sleep(1); /* or the launcher might end rank 0 before it has spoken */
    else
        rt_print_in_one_write(
            "roundtree: %s uses another MPI than the audit library was built for (it has %s); "
            "build roundtree with the program's mpicc\n",
            program_invocation_short_name, library->path);
    _exit(RT_BAD_INPUT);
}

/* Finds the first MPI library from this index on. A tool may define all of MPI's names, so a module
 * that has the mark of a known library is preferred. */
static bool find_mpi_library(size_t index, rt_module *library) {
    bool is_found = false;
    for (rt_module module; rt_module_at(index, &module); index++) {
        if (!rt_is_mpi_library(&module))
            continue;
        *library = module;
        is_found = true;
        if (rt_module_definition(&module, MARK_OF_OUR_MPI) ||
            rt_module_definition(&module, MARK_OF_OTHER_MPI))
            break;
    }
    return is_found;
}

static size_t count_mpi_libraries(void) {
    size_t count = 0;
    rt_module module;
    for (size_t i = 0; rt_module_at(i, &module); i++)
        count += rt_is_mpi_library(&module);
    return count;
}

static void find_other_tools(rt_entry_point *entry) {
    entry->has_tool_ahead =
        rt_is_defined_ahead(entry->mpi.name) || rt_is_defined_ahead(rt_fortran_name_of(entry).text);
    entry->has_tool_behind = entry->mpi.next && !rt_belongs_to_mpi((uintptr_t)entry->mpi.next);
}

static void connect_recorder(const rt_recorder *recorder) {
    for (rt_entry_point *entry = rt_entry_points; entry < rt_entry_points + RT_ENTRY_POINTS;
         entry++) {
        rt_find_destination(&entry->mpi);
        rt_find_destination(&entry->pmpi);
        find_other_tools(entry);
    }
    /* The recorder's own MPI calls must not come back to it. */
    rt_module module;
    if (rt_module_of((uintptr_t)recorder, &module))
        rt_bind_past_us(&module);
    recorder->connect(&(rt_preload){folder, &rt_unloadings});
    for (rt_entry_index i = 0; i < RT_ENTRY_POINTS; i++)
        if (rt_entry_points[i].pmpi.next)
            rt_entry_points[i].wrapper = recorder->wrapper_of(i);
    rt_loaded_recorder = recorder;
}

/* Our own path may be relative and the program may change its folder, so our constructor calls
 * this. But another library's constructor can run before ours, and start MPI. */
static void find_private_folder(void) {
    if (*folder || !realpath(rt_own_module().path, folder))
        return;
    char *name = strrchr(folder, '/') + 1;
    snprintf(name, sizeof folder - (size_t)(name - folder), "roundtree");
}

static void load_for(const rt_module *library) {
    static char file[sizeof folder + sizeof RECORDER_FILE];
    is_decided = true;
    find_private_folder();
    snprintf(file, sizeof file, "%s/" RECORDER_FILE, folder);
    size_t libraries = count_mpi_libraries();
    void *handle = dlopen(file, RTLD_NOW | RTLD_LOCAL);
    const rt_recorder *recorder = handle ? dlsym(handle, RT_RECORDER_SYMBOL) : NULL;
    if (!recorder)
        say_why_not("could not load the rest of roundtree: ", dlerror());
    else if (count_mpi_libraries() > libraries) /* the recorder has brought another version in */
        refuse_other_mpi(library);
    else
        connect_recorder(recorder);
}

void rt_load_recorder(rt_function *destination) {
    static pthread_mutex_t loading = PTHREAD_MUTEX_INITIALIZER; /* any thread may open a session */
    int saved_errno = errno;
    rt_module first;
    rt_module library;
    pthread_mutex_lock(&loading);
    if (!is_decided && rt_module_of((uintptr_t)destination, &first) &&
        find_mpi_library(first.index, &library)) {
        if (rt_module_definition(&library, MARK_OF_OTHER_MPI))
            refuse_other_mpi(&library);
        else
            load_for(&library);
    }
    pthread_mutex_unlock(&loading);
    errno = saved_errno;
}

__attribute__((constructor)) static void on_load(void) {
    int saved_errno = errno;
    loaded_in = getpid();
    rt_catch_up_with_modules();
    find_private_folder();
    /* Another MPI's Fortran bindings may start it without calling any name of ours. */
    rt_module library;
    if (find_mpi_library(0, &library) && rt_module_definition(&library, MARK_OF_OTHER_MPI))
        refuse_other_mpi(&library);
    errno = saved_errno;
}

static void tell_monitor_of_modules(void) {
    rt_module module;
    for (size_t i = 0; rt_module_at(i, &module); i++)
        rt_tell_monitor_of_module(module.path);
}

__attribute__((destructor)) static void on_unload(void) {
    rt_module library;
    if (is_decided || getpid() != loaded_in)
        return;
    tell_monitor_of_modules();
    if (!find_mpi_library(0, &library))
        return;
    rt_function *is_initialized =
        rt_function_at(rt_module_definition(&library, "PMPI_Initialized"));
    int initialized = 0;
    if (is_initialized)
        is_initialized((rt_word)&initialized);
    if (initialized)
        say_why_not("called MPI past the audit library. It probably opens MPI with dlopen, as "
                    "Julia does, or links MPI ahead of the audit",
                    "");
}
