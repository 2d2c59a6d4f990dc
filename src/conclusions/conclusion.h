/* The answer with which a command's output opens.
 *
 * One file of this folder words each command's conclusion, from its typed result. No other code
 * writes such sentences, and no code reads them to make a decision. Sentences on a single result
 * are written beside what finds it, as the advice on an audit's site is in result/causes.c. */
#ifndef RT_CONCLUSIONS_CONCLUSION_H
#define RT_CONCLUSIONS_CONCLUSION_H

#include "base/text.h"

/* Room for four phrases. What does not fit is cut. */
typedef struct rt_paragraph {
    char text[4 * sizeof(rt_phrase)];
} rt_paragraph;

typedef struct rt_conclusion {
    rt_phrase verdict;        /* one short sentence that answers the user's question */
    rt_paragraph explanation; /* the sentences that support the verdict, or limit it */
    rt_phrase next_step;      /* what the user should do now; it may be empty */
} rt_conclusion;

/* Adds a sentence to the explanation. An empty one changes nothing. */
RT_PRINTF(2) void rt_explain(rt_conclusion *conclusion, const char *format, ...);

/* The three parts in a row, as a document's "conclusion" has them. */
rt_paragraph rt_conclusion_text(const rt_conclusion *conclusion);

#endif
