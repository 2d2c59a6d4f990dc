/* Open MPI: the variables of coll/tuned, and of coll/libnbc for nonblocking collectives. */
#include "mpi/libraries/variables.h"

#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#define DYNAMIC_RULES "coll_tuned_use_dynamic_rules"

const rt_library rt_built_for = RT_OPEN_MPI;

static bool rules_are_ours; /* we, not the user, switched dynamic rules on */

/* The setting may come from a file, and reading it here would fix it for good. So a child reads it.
 */
static bool user_has_dynamic_rules(void) {
    pid_t child = fork();
    if (child == 0)
        _exit(rt_read_variable(DYNAMIC_RULES) != 0);
    int status;
    return child > 0 && waitpid(child, &status, 0) == child && WIFEXITED(status) &&
           WEXITSTATUS(status) == 1;
}

void rt_library_allow_forcing(void) {
    rules_are_ours = !user_has_dynamic_rules();
    if (!rules_are_ours)
        return;
    setenv("OMPI_MCA_" DYNAMIC_RULES, "1", 1);
    setenv("OMPI_MCA_coll_tuned_dynamic_rules_filename", "", 1); /* it was idle, and must stay so */
}

rt_phrase rt_library_variable(rt_collective collective) {
    return rt_phrase_of("coll_%s_%s_algorithm",
                        rt_blocking_form(collective) == collective ? "tuned" : "libnbc",
                        rt_collective_names[collective]);
}

rt_status rt_library_list(rt_collective collective, rt_library_algorithms *list) {
    return rt_list_algorithms(collective, NULL, list);
}

int rt_library_parameter(rt_collective collective, const char *name) {
    return rt_read_variable(rt_phrase_of("%s_%s", rt_library_variable(collective).text, name).text);
}

rt_user_setting rt_library_user_setting(rt_collective collective) {
    bool is_tuned = rt_blocking_form(collective) == collective && rt_has_variable(DYNAMIC_RULES);
    return (rt_user_setting){rt_users_algorithm(collective),
                             is_tuned && (rules_are_ours || !rt_read_variable(DYNAMIC_RULES))};
}

static rt_status restore(rt_collective collective) {
    rt_user_setting user = rt_library_user_setting(collective);
    return rt_set_algorithm(collective, user.ignored ? 0 : user.value);
}

rt_status rt_library_force(rt_collective collective, int value) {
    /* Our dynamic rules would wake the user's idle settings, and one collective can call another.
     */
    for (rt_collective other = 0; rules_are_ours && other < RT_COLLECTIVES; other++)
        if (!rt_algorithm_was_set(other) && rt_blocking_form(other) == other &&
            rt_users_algorithm(other) != 0)
            RT_TRY(restore(other));
    if (value != RT_NOT_FORCED)
        return rt_set_algorithm(collective, value);
    return rt_algorithm_was_set(collective) ? restore(collective) : RT_OK;
}
