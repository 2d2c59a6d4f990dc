/* What results say of a collective's trees, and of `analyze`. */
#ifndef RT_RESULT_RECOVERY_H
#define RT_RESULT_RECOVERY_H

#include "base/named_enum.h"
#include "result/accuracy.h"

/* How far a recovered tree can be trusted, from the best to the worst; see docs/extraction.md.
 * Only an audit is "unconfirmed": there, the job's own numbers would fit other trees too. */
#define RT_EACH_VERDICT(X)                                                                         \
    X(RT_VERIFIED, "verified")                                                                     \
    X(RT_UNCONFIRMED, "unconfirmed")                                                               \
    X(RT_UNRESOLVED, "unresolved")                                                                 \
    X(RT_RANK_DEPENDENT, "rank-dependent")                                                         \
    X(RT_NONDETERMINISTIC, "nondeterministic")                                                     \
    X(RT_WRONG_RESULT, "wrong-result")
RT_NAMED_ENUM(rt_verdict, RT_EACH_VERDICT, RT_VERDICTS)

/* How a tree is found: by recording the library's additions, or from sums of chosen numbers. */
#define RT_EACH_EXTRACTION(X)                                                                      \
    X(RT_EXTRACT_AUTO, "auto") X(RT_EXTRACT_TRACE, "trace") X(RT_EXTRACT_PROBE, "probe")
RT_NAMED_ENUM(rt_extraction, RT_EACH_EXTRACTION, RT_EXTRACTIONS)

// clang-format off
#define RT_SEEN_TREE_FIELDS(F)                                                                     \
    F(GROUP, tree, rt_tree_summary)                                                                \
    F(NUMBER, predicted_rms_constant_nu, "its predicted RMS error")
RT_RECORD(rt_seen_tree, RT_SEEN_TREE_FIELDS, "A tree of a nondeterministic collective")

#define RT_RANK_TREE_FIELDS(F)                                                                     \
    F(COUNT, rank, "the rank that reads the result")                                               \
    F(GROUP, tree, rt_tree_summary)
RT_RECORD(rt_rank_tree, RT_RANK_TREE_FIELDS, "Element 0's tree on another rank")

#define RT_RECOVERED_FIELDS(F)                                                                     \
    F(CHOICE, verdict, rt_verdict, "see [the verdicts](extraction.md#verdicts)")                   \
    F(CHOICE, extraction, rt_extraction, "how its trees were found")                               \
    F(RANGES, wrong_elements, "elements that no order of additions explains")                      \
    F(RANGES, differing_ranks, "ranks that receive other bits than rank 0")                        \
    F(LIST, trees_seen, rt_seen_tree, "the trees of repeated calls")                               \
    F(LIST, rank_trees, rt_rank_tree,                                                              \
      "the trees of ranks that differ, or of a scan's other ranks")                                \
    F(GROUP, forest, rt_forest_summary)                                                            \
    F(FLAG, correctly_rounded,                                                                     \
      "for `exact`: whether every sum that was checked kept that promise")
RT_RECORD(rt_recovered, RT_RECOVERED_FIELDS, "A recovered collective")

#define RT_FINDINGS_FIELDS(F)                                                                      \
    F(GROUP, recovered, rt_recovered)                                                              \
    F(TEXTS, notes, "sentences on it")
RT_RECORD(rt_findings, RT_FINDINGS_FIELDS, "What was found of a collective")

#define RT_SIZE_RANGE_FIELDS(F)                                                                    \
    F(RANGE, counts, "in elements")                                                                \
    F(RANGE, bytes, "in bytes")                                                                    \
    F(COUNT, leaves, "the ranks that a result sums")                                               \
    F(COUNT, count, "the count at which the rest was found")                                       \
    F(GROUP, recovered, rt_recovered)                                                              \
    F(TEXT, newick, "element 0's tree")                                                            \
    F(TEXT, label, "a letter, the same for ranges with the same trees")                            \
    F(TEXTS, notes, "sentences on this range")
RT_RECORD(rt_size_range, RT_SIZE_RANGE_FIELDS, "A range of message sizes that share their trees")

#define RT_FORCING_FIELDS(F)                                                                       \
    F(TEXT, component, "the part of Open MPI that served the call, such as `tuned` or `han`")      \
    F(TEXT, forced, "the library's algorithm that was asked for")                                  \
    F(FLAG, forced_ran, "whether it ran; left out if there is no telling")                         \
    F(TEXT, fell_back_to, "the one that ran instead")
RT_RECORD(rt_forcing, RT_FORCING_FIELDS, "An algorithm of the library")

#define RT_ANALYZED_FIELDS(F)                                                                      \
    F(TEXT, name, "the algorithm")                                                                 \
    F(COUNT, leaves, "the ranks that a result sums")                                               \
    F(COUNT, count, "the elements in a call")                                                      \
    F(GROUP, recovered, rt_recovered)                                                              \
    F(GROUP, accuracy, rt_accuracy_summary)                                                        \
    F(GROUP, levels, rt_level_shares)                                                              \
    F(INTERVAL, predicted_rms_range, "over the trees seen")                                        \
    F(LIST, size_map, rt_size_range, "under `--sizes`")                                            \
    F(NUMBERS, counts_tried, "the counts at which its trees were tried against `MPI_SUM`")         \
    F(NUMBERS, other_tree_counts, "those at which some element has another tree")                  \
    F(NONZERO, other_tree_at_count, "the first of those")                                          \
    F(GROUP, forcing, rt_forcing)                                                                  \
    F(NONZERO, calls, "of a function from Python: how often it was called")                        \
    F(TEXT, same_as, "an earlier result with the same trees")                                      \
    F(TEXTS, notes, "sentences on this algorithm")
RT_RECORD(rt_analyzed, RT_ANALYZED_FIELDS, "A result of `analyze`")

#define RT_ANALYSIS_RESULT_FIELDS(F)                                                               \
    F(LIST, results, rt_analyzed, "one for each algorithm")
RT_RECORD(rt_analysis_result, RT_ANALYSIS_RESULT_FIELDS, "The document of `analyze`")
// clang-format on

#endif
