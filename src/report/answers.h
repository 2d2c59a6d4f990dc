/* The questions that users bring to `analyze`, each answered in a sentence. */
#ifndef RT_REPORT_ANSWERS_H
#define RT_REPORT_ANSWERS_H

#include "document/result.h"

/* Sets the document's "answers" from its results. */
void rt_answer_questions(json_t *document, const rt_call *call);

#endif
