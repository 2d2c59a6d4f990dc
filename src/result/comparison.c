#include "result/comparison.h"

void rt_saved_run_clear(rt_saved_run *run) {
    for (size_t i = 0; i < run->results.count; i++)
        rt_saved_result_clear(&run->results.items[i]);
    for (size_t i = 0; i < run->settings.count; i++)
        free(run->settings.items[i].value);
    free(run->results.items);
    free(run->settings.items);
}

void rt_run_comparison_clear(rt_run_comparison *comparison) {
    for (size_t i = 0; i < comparison->results.count; i++) {
        free(comparison->results.items[i].changed_elements.items);
        free(comparison->results.items[i].changed_counts.items);
    }
    free(comparison->results.items);
    free(comparison->settings.items);
}

bool rt_runs_differ(const rt_run_comparison *comparison) {
    for (size_t i = 0; i < comparison->results.count; i++)
        if (comparison->results.items[i].change != RT_NO_CHANGE)
            return true;
    return false;
}

const char *rt_first_saved_tree(const rt_saved_result *result) {
    if (result->trees.count == 0 || !result->trees.items[0].newick)
        return "";
    return result->trees.items[0].newick;
}
