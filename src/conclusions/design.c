#include "conclusions/design.h"

rt_conclusion rt_conclude_design(const rt_designed *best, double loop_error_ratio) {
    rt_phrase sentence = rt_phrase_of("Use %s", best->name);
    if (best->spec)
        rt_phrase_append(&sentence, ", %s", best->spec);
    if (isfinite(loop_error_ratio))
        rt_phrase_append(&sentence, ": a plain loop has %.3g times its predicted error",
                         loop_error_ratio);
    rt_phrase_append(&sentence, ".");
    return (rt_conclusion){.verdict = sentence};
}
