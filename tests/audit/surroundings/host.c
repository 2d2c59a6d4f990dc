/* A program that reaches MPI only through plugins, as Python does. Its arguments come in pairs:
 *
 *     FUNCTION PLUGIN   loads the plugin privately, has it sum a 1, and prints the result
 *     lazily PLUGIN     loads it so that each of its calls is bound only when it is first made
 *     deeply PLUGIN     the same, and it searches its own libraries first
 *     unload PLUGIN     unloads it, and prints whether it is gone
 *     system COMMAND    runs the command, and prints its status
 *     find NAME         prints whether the global scope has this symbol
 *     list FILE         writes the names of the loaded modules there
 *
 * Only the first rank prints. */
#include "fortran_sum.h"

#include "base/launcher.h"

#include <dlfcn.h>
#include <limits.h>
#include <link.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void *open_plugin(const char *name, int mode) {
    char path[PATH_MAX];
    snprintf(path, sizeof path, PLUGIN_FOLDER "/lib%s.so", name);
    return dlopen(path, mode | RTLD_LOCAL);
}

static void *require(void *found) {
    if (found)
        return found;
    fprintf(stderr, "%s\n", dlerror());
    exit(1);
}

/* We hold each plugin once, however often it is named, so that one dlclose unloads it. */
static void *plugin_named(const char *name, int mode) {
    void *plugin = open_plugin(name, mode | RTLD_NOLOAD);
    if (!plugin)
        return require(open_plugin(name, mode));
    dlclose(plugin);
    return plugin;
}

static void call(const char *function, const char *name) {
    fortran_sum *sum;
    *(void **)&sum = require(dlsym(plugin_named(name, RTLD_NOW), function));
    double term = 1;
    double result = 0;
    int count = 1;
    int code = 0;
    sum(&term, &result, &count, NULL, NULL, NULL, &code);
    if (code != 0)
        exit(1);
    if (result != 0)
        printf("%s %g\n", name, result);
}

static void unload(const char *name) {
    dlclose(plugin_named(name, RTLD_LAZY));
    printf("%s %s\n", name, open_plugin(name, RTLD_LAZY | RTLD_NOLOAD) ? "stays" : "is gone");
}

static int print_module(struct dl_phdr_info *module, size_t size, void *file) {
    const char *slash = strrchr(module->dlpi_name, '/');
    if (slash)
        fprintf(file, "%s\n", slash + 1);
    return 0;
}

static void list_modules(const char *path) {
    FILE *file = require(fopen(path, "a"));
    dl_iterate_phdr(print_module, file);
    fclose(file);
}

static void obey(const char *order, const char *operand) {
    if (strcmp(order, "lazily") == 0)
        plugin_named(operand, RTLD_LAZY);
    else if (strcmp(order, "deeply") == 0)
        plugin_named(operand, RTLD_LAZY | RTLD_DEEPBIND);
    else if (strcmp(order, "unload") == 0)
        unload(operand);
    else if (strcmp(order, "system") == 0)
        printf("status %d\n", system(operand)); /* NOLINT(cert-env33-c) */
    else if (strcmp(order, "find") == 0)
        printf("%s is %s\n", operand, dlsym(RTLD_DEFAULT, operand) ? "global" : "not global");
    else if (strcmp(order, "list") == 0)
        list_modules(operand);
    else
        call(order, operand);
}

int main(int argc, char **argv) {
    if (rt_launched_rank() > 0)
        require(freopen("/dev/null", "w", stdout));
    for (int i = 1; i + 1 < argc; i += 2) {
        obey(argv[i], argv[i + 1]);
        fflush(stdout);
    }
    return 0;
}
