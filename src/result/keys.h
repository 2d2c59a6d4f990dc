/* The keys that commands put into a document themselves, from the public results of the library. */
#ifndef RT_RESULT_KEYS_H
#define RT_RESULT_KEYS_H

#include "result/audit.h"
#include "result/comparison.h"
#include "result/design.h"
#include "result/sensitivity.h"
#include "result/tuning.h"

// clang-format off
#define RT_DOCUMENT_KEYS_FIELDS(F)                                                                 \
    F(KEY, format_version, "1")                                                                    \
    F(KEY, command, "the one that made it")                                                        \
    F(KEY, environment, "its settings")                                                            \
    F(KEY, results, "one for each algorithm, tree or site")                                        \
    F(KEY, title, "the question in a line")                                                        \
    F(KEY, conclusion, "the answer")                                                               \
    F(KEY, notes, "further sentences; a result has its own")                                       \
    F(KEY, answers, "of `analyze`: what does and does not change the sum")                         \
    F(KEY, commands, "lines to copy")
RT_KEYS(rt_document_keys, RT_DOCUMENT_KEYS_FIELDS, "Every document")

#define RT_ENVIRONMENT_KEYS_FIELDS(F)                                                              \
    F(KEY, roundtree, "its version")                                                               \
    F(KEY, kernel, "the instruction set that it used")                                             \
    F(KEY, type, "of the numbers")                                                                 \
    F(KEY, inputs, "their law or file")                                                            \
    F(KEY, local, "the tree of `--local`")                                                         \
    F(KEY, rounding, "`nearest` or `stochastic`")                                                  \
    F(KEY, seed, "of the random inputs")                                                           \
    F(KEY, nu, "the constant ν")                                                                   \
    F(KEY, mpi_library, "its name and version")                                                    \
    F(KEY, ranks, "in the job")                                                                    \
    F(KEY, collective, "the MPI call")                                                             \
    F(KEY, count, "the elements in a call")                                                        \
    F(KEY, root, "of a reduce")                                                                    \
    F(KEY, in_place, "whether the calls were")                                                     \
    F(KEY, sizes, "the range of `--sizes`")                                                        \
    F(KEY, long_count, "the greatest count at which `analyze` looks for another tree")             \
    F(KEY, component, "the part of Open MPI that serves the call by default")                      \
    F(KEY, topology, "that of `--topology`")                                                       \
    F(KEY, placement, "where each rank is")                                                        \
    F(KEY, hosts, "how many there are")                                                            \
    F(KEY, unbound_ranks, "those that are not tied to a core")                                     \
    F(KEY, workload, "the audit that `tune` read")                                                 \
    F(KEY, job_ranks, "the ranks of the job that `tune` advises")
RT_KEYS(rt_environment_keys, RT_ENVIRONMENT_KEYS_FIELDS, "The environment")

#define RT_PLACE_KEYS_FIELDS(F)                                                                    \
    F(KEY, rank, "in the job")                                                                     \
    F(KEY, host, "the lowest rank on its host")                                                    \
    F(KEY, package, "this and the next three are hwloc's indices; null where it is not bound")     \
    F(KEY, numa, "its NUMA node")                                                                  \
    F(KEY, l3, "its L3 cache")                                                                     \
    F(KEY, core, "its core")                                                                       \
    F(KEY, host_name, "as MPI gives it")
RT_KEYS(rt_place_keys, RT_PLACE_KEYS_FIELDS, "The place of a rank")

#define RT_SCORE_KEYS_FIELDS(F)                                                                    \
    F(KEY, name, "the TREE argument, or the saved result")                                         \
    F(KEY, leaves, "the numbers that it sums")                                                     \
    F(KEY, count, "the elements of a saved collective")                                            \
    F(KEY, error_ratio, "its RMS error over the first result's, on the same inputs")               \
    F(KEY, error_ratio_interval, "the paired 95% interval of that")                                \
    F(KEY, significands, "under `--diagnostics`: the partial sums, in bins by their significand")
RT_KEYS(rt_score_keys, RT_SCORE_KEYS_FIELDS, "A result of `score` or `measure`, beside its trees and errors")

#define RT_SIGNIFICAND_KEYS_FIELDS(F)                                                              \
    F(KEY, significand, "its range")                                                               \
    F(KEY, share, "of the additions")                                                              \
    F(KEY, normalised, "their mean squared error over that of a uniform one")                      \
    F(KEY, nu, "their ν")                                                                          \
    F(KEY, law_nu, "the ν that the significand law gives")
RT_KEYS(rt_significand_keys, RT_SIGNIFICAND_KEYS_FIELDS, "A bin of significands")

#define RT_SUM_KEYS_FIELDS(F)                                                                      \
    F(KEY, exact, "the correctly rounded sum")                                                     \
    F(KEY, exact_text, "the same as text, which can say `nan` or `inf`")                           \
    F(KEY, computed, "the tree's sum")                                                             \
    F(KEY, computed_text, "the same as text")                                                      \
    F(KEY, error, "`computed` minus the unrounded sum")                                            \
    F(KEY, condition_number, "the sum of the terms' sizes over the size of their sum")             \
    F(KEY, nan_inputs, "how many terms are NaN")                                                   \
    F(KEY, infinite_inputs, "how many are infinite")
RT_KEYS(rt_sum_keys, RT_SUM_KEYS_FIELDS, "A result of `sum`, beside its tree and errors")

#define RT_SWEEP_KEYS_FIELDS(F)                                                                    \
    F(KEY, sizes, "for each size: `name`, `leaves`, its tree and its errors")                      \
    F(KEY, slope, "of the logarithm of the RMS error over that of the leaves")                     \
    F(KEY, slope_interval, "its 95% interval")                                                     \
    F(KEY, model_slope, "the model's, on the same sizes")
RT_KEYS(rt_sweep_keys, RT_SWEEP_KEYS_FIELDS, "A result of `sweep`")

#define RT_GEMM_KEYS_FIELDS(F)                                                                     \
    F(KEY, expected_cost, "<K,G>, the cost of the additions")                                      \
    F(KEY, product_cost, "the cost of rounding the products")                                      \
    F(KEY, nu_product, "ν of the products")                                                        \
    F(KEY, nu_accumulation, "ν of the additions")                                                  \
    F(KEY, crossover, "the k at which a chain's additions err as much as its products")                                                    \
    F(KEY, r_f, "the relative error in the Frobenius norm")                                        \
    F(KEY, eta_f, "the central 95% of that, trial by trial")
RT_KEYS(rt_gemm_keys, RT_GEMM_KEYS_FIELDS, "A result of `gemm`, beside its tree and the errors of one entry")

#define RT_DIFF_KEYS_FIELDS(F)                                                                     \
    F(KEY, change, "`none`, `tree`, `verdict`, `sum`, `only in A` or `only in B`")                 \
    F(KEY, changed_elements, "the elements whose tree changed")                                    \
    F(KEY, changed_counts, "the counts at which the trees changed")                                \
    F(KEY, predicted_ratio, "B's predicted error over A's")                                        \
    F(KEY, measured_ratio, "B's measured error over A's")                                          \
    F(KEY, verdict_change, "the verdicts")                                                         \
    F(KEY, leaves_change, "the leaves")                                                            \
    F(KEY, lambda1_change, "Λ1")                                                                   \
    F(KEY, lambda2_change, "Λ2")                                                                   \
    F(KEY, distinct_trees_change, "the numbers of trees")                                          \
    F(KEY, rank_trees_change, "the other ranks' trees")                                            \
    F(KEY, computed_text_change, "the trees' sums")                                                \
    F(KEY, exact_text_change, "the exact sums")                                                    \
    F(KEY, newick_change, "element 0's trees")
RT_KEYS(rt_diff_keys, RT_DIFF_KEYS_FIELDS, "A result of `diff`; each `_change` is `[A, B]`")
// clang-format on

#endif
