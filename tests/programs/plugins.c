/* Plugins that are loaded privately, make sums, and must then really be unloaded. */
#include "programs/plugin.h"
#include "programs/program.h"

#include <dlfcn.h>

typedef struct plugin {
    const char *path;
    operand operand;
} plugin;

static const plugin plugins[] = {
    {PATH_OF_float_plugin, FLOAT_SUM},
    {PATH_OF_double_plugin, DOUBLE_SUM},
#ifdef PATH_OF_fortran_plugin
    {PATH_OF_fortran_plugin, DOUBLE_SUM},
#endif
};

static void *symbol_of(void *module, const char *name) {
    void *symbol = dlsym(module, name);
    if (!symbol)
        give_up(dlerror());
    return symbol;
}

static void sum_through(sum_function *sum, operand of, MPI_Comm comm, dice d) {
    reduction *r = allreduce_new(comm, of, d);
    MPI_Fint count = r->count;
    MPI_Fint type = MPI_Type_c2f(of == FLOAT_SUM ? MPI_FLOAT : MPI_DOUBLE);
    MPI_Fint op = MPI_Op_c2f(MPI_SUM);
    MPI_Fint handle = MPI_Comm_c2f(comm);
    MPI_Fint error;
    sum(r->send, r->receive, &count, &type, &op, &handle, &error);
    reduction_check(r);
    reduction_free(r);
}

static void use_plugin(const plugin *chosen, MPI_Comm comm, dice d) {
    void *module = dlopen(chosen->path, RTLD_LOCAL | (one_in(&d, 2) ? RTLD_NOW : RTLD_LAZY));
    if (!module)
        give_up(dlerror());
    int (*sums_made)(void);
    *(void **)&sums_made = symbol_of(module, "plugin_sums_made");
    int sums = 1 + roll(&d, 3);
    for (int i = 0; i < sums; i++) {
        sum_function *sum;
        *(void **)&sum = symbol_of(module, one_in(&d, 2) ? "plugin_sum" : "plugin_tail_sum");
        sum_through(sum, chosen->operand, comm, dice_for(&d, i));
    }
    if (sums_made() != sums)
        give_up("a plugin has kept its static state from an earlier load");
    dlclose(module);
    if (dlopen(chosen->path, RTLD_LAZY | RTLD_NOLOAD))
        give_up("a plugin is still loaded after dlclose");
}

void use_plugins(MPI_Comm comm, dice d) {
    for (int i = roll(&d, 2); i < 3; i++) {
        const plugin *chosen = &plugins[roll(&d, LENGTH(plugins))];
        use_plugin(chosen, comm, dice_for(&d, i));
    }
}
