/* The words for what the ranks of a killed job were doing last. */
#ifndef RT_CONCLUSIONS_LAST_STEPS_H
#define RT_CONCLUSIONS_LAST_STEPS_H

#include "conclusions/conclusion.h"
#include "result/last_steps.h"

/* Sets the verdict, and explains which ranks did what. */
void rt_say_out_of_step(const rt_last_step *step, rt_conclusion *conclusion);

/* Says who had reached the call and who had not, and accuses nobody. */
rt_phrase rt_waiting_sentence(const rt_last_step *step);

#endif
