/* The table of flags, with their ranges and help. */
#include "cli/options.h"

#include "base/text.h"
#include "collectives/names.h"
#include "sensitivity/replacement.h"
#include "table/table.h"

#include <roundtree/theory.h>

#include <limits.h>

/* One macro for each cli_kind. `field` is the member of cli_options that gets the value. */
#define SWITCH(name, field, help)                                                                  \
    { name, NULL, CLI_SWITCH, offsetof(cli_options, field), help, 0, 0, 0, NULL }
#define TEXT(name, argument, field, help)                                                          \
    { name, argument, CLI_TEXT, offsetof(cli_options, field), help, 0, 0, 0, NULL }
#define TEXTS(name, argument, field, help)                                                         \
    { name, argument, CLI_TEXTS, offsetof(cli_options, field), help, 0, 0, 0, NULL }
#define REAL(name, argument, field, help)                                                          \
    { name, argument, CLI_REAL, offsetof(cli_options, field), help, 0, 0, 0, NULL }
#define WHOLE(name, field, least, most, initial, help)                                             \
    { name, "N", CLI_WHOLE, offsetof(cli_options, field), help, least, most, initial, NULL }

#define TEXT_VARIANT(name, variant, argument, field, help)                                         \
    { name, argument, CLI_TEXT, offsetof(cli_options, field), help, 0, 0, 0, variant }
#define TEXTS_VARIANT(name, variant, argument, field, help)                                        \
    { name, argument, CLI_TEXTS, offsetof(cli_options, field), help, 0, 0, 0, variant }

#define THEN_COMMA(id, name) name ", "

static const cli_flag flags[] = {
    SWITCH("help", help, "show this help"),
    SWITCH("version", version, "show the version"),

    TEXT("dist", "LAW", dist,
         "normal:MEAN,STD, uniform:LO,HI, lognormal:M,S, chisq:DF or ar1:RHO (default normal:0,1)"),
    TEXT("data", "FILE", data,
         "your own numbers: a column for each leaf or rank, a row for each trial"),
    TEXT("variances", "FILE", variances, "independent normal leaves, with one variance each"),
    TEXT("covariance", "FILE", covariance, "jointly normal leaves with this covariance matrix"),
    TEXT("means", "FILE", means,
         "one mean for each leaf, with --variances or --covariance (default 0)"),
    TEXT("type", "TYPE", type,
         "f64 (default), f32, f16 or bf16; under MPI also complex-f64 or complex-f32"),
    TEXT("local", "TREE", local, "each leaf or rank first sums terms of its own along this tree"),
    WHOLE("trials", trials, 1, UINT64_C(1) << 40, 0,
          "sums to draw (default 20480, fewer for large trees)"),
    WHOLE("seed", seed, 0, INT64_MAX, 1, "of the random inputs (default 1)"),
    REAL("nu", "X", nu, "the coefficient of the constant-nu prediction (default 0.19)"),
    WHOLE("threads", threads, 1, 1024, 0,
          "for replay (default: every core, or one under MPI); results do not depend on it"),

    TEXT("column", "NAME|N", column,
         "read just this column of a file, counting from 1; all reads every number as one vector"),
    TEXT("raw", "TYPE", raw, "files are headerless binary f64, f32, f16 or bf16, row by row"),
    TEXT("decimal", "MARK", decimal, "point or comma, where a text file leaves it in doubt"),
    WHOLE("skip-rows", skip_rows, 0, UINT32_MAX, RT_DETECT,
          "lines above the numbers (default: detect)"),
    WHOLE("skip-columns", skip_columns, 0, UINT32_MAX, RT_DETECT,
          "columns before the numbers (default: detect)"),

    TEXT("json", "FILE", json,
         "save the result as JSON; - is standard output, and replaces the table"),
    TEXT("csv", "FILE", csv, "save a row for each result as CSV"),
    TEXT("html", "FILE", html, "save a self-contained report with pictures"),
    TEXT("dot", "FILE", dot, "save the trees for Graphviz"),
    SWITCH("show-tree", show_tree, "draw the trees in the terminal"),
    WHOLE("max-trees", max_trees, 1, 1 << 24, 64,
          "keep at most this many of a vector's trees (default 64)"),
    TEXT("tree", "TREE", tree,
         "sum: the order to add in (default sequential; a family's name alone fits the file); "
         "design: a shape to place the leaves on"),
    TEXT("rounding", "MODE", rounding, "nearest (default) or stochastic"),
    TEXT("kernel", "FILE", kernel, "save the common-ancestor kernel as CSV, for up to 4096 leaves"),
    SWITCH("diagnostics", diagnostics, "also test the significand law for nu"),
    TEXT("leaves", "K", leaves, "the number of leaves; for sweep, LO:HI or A,B,C"),
    WHOLE("stages", stages, 1, RT_MAX_STAGES, 0,
          "the tree must be chains of chains, in at most this many stages"),
    WHOLE("max-depth", max_depth, 1, RT_MAX_LEAVES, 0, "no leaf may pass more additions than this"),
    TEXT("newick", "FILE", newick, "save the recommended tree"),
    TEXT("shape", "MxKxN", shape, "A is M by K and B is K by N (default 32x256x32)"),
    TEXT("left", "FILE", left, "your own matrix A"),
    TEXT("right", "FILE", right, "your own matrix B"),
    TEXT("products", "HOW", products, "fma (default), or rounded before they are added"),

    TEXT("algorithm", "A,B", algorithm,
         RT_OWN_ALGORITHMS(THEN_COMMA) "tree:TREE, library, library:NAME or library:all"),
    TEXT("collective", "NAME", collective,
         "allreduce (default), reduce, iallreduce, ireduce, reduce_scatter, reduce_scatter_block, "
         "scan or exscan"),
    WHOLE(
        "count", count, 1, 1 << 27, 0,
        "elements in a call (default 1024, the rank count if larger, or the data's rows if fewer)"),
    WHOLE("longest", longest, 2, 1 << 17, 1 << 17,
          "try the trees on vectors of up to this many elements (default 131072); less is faster"),
    WHOLE("root", root, 0, INT_MAX, 0, "the rank that receives a reduce (default 0)"),
    SWITCH("in-place", in_place, "pass MPI_IN_PLACE"),
    TEXT("extract", "HOW", extract,
         "trace, probe, or auto (default): probe if the trace fails replay"),
    TEXT("sizes", "LO:HI", sizes, "a range of message sizes in bytes, such as 8:4M"),
    TEXT("topology", "SPEC", topology,
         "pretend that ranks fill the cores of hosts like this hwloc XML file or synthetic "
         "description, such as 'package:2 core:4'"),
    TEXT("trace-dir", "DIR", trace_dir, "save each rank's trace, for 'roundtree score DIR'"),

    TEXT("workload", "AUDIT", workload,
         "tune for this audit's communicators, message sizes and recorded values"),
    TEXT("study", "FILE", study,
         "count only the errors of the sites that move the answer, as sensitivity --locate --json "
         "FILE found them"),
    TEXTS_VARIANT("only", "tune", "PATTERN", only,
                  "count only the errors of the sites with a function, file or file:line on their "
                  "path that this glob matches; repeat it for more"),
    TEXT("max-slowdown", "P%", max_slowdown,
         "choose the most accurate within this much more time (default 10%)"),
    REAL("max-error", "X", max_error, "choose the fastest whose RMS error is at most this"),
    SWITCH("reproducible", reproducible, "also require one tree for all sizes and positions"),
    TEXT("rules", "FILE", rules,
         "write Open MPI's rules file, or MPICH's selection file and a script that names it"),
    TEXT("verify", "FILE", verify,
         "only check that this job, started with the settings, has the trees that tune promised in "
         "this JSON result"),
    SWITCH("commutative-only", commutative_only,
           "the job has no non-commutative op, so an algorithm that fails those may be advised"),
    SWITCH("predefined-types-only", predefined_types_only,
           "the job reduces no derived datatype, so an algorithm that fails those may be advised"),

    TEXT("replace", "NAME", replace,
         "make the job's sums with " RT_OWN_ALGORITHMS(
             THEN_COMMA) "or shuffle:SEED, a random tree for each call; this changes the results"),
    TEXTS("only", "PATTERN", only,
          "replace just the calls with a function, file or file:line on their path that this glob "
          "matches; repeat it for more"),
    TEXT("otherwise", "NAME", otherwise, "make the other sums with this (default library)"),
    SWITCH("fix-order", fix_order,
           "make MPI_Waitany, MPI_Waitsome and their test forms hand back receives by source rank, "
           "and not as they arrive; this can change the results"),
    TEXT("record", "WHAT", record,
         "samples (default), or none: only apply --replace and --fix-order, and write nothing"),
    TEXT("output", "AUDIT", output,
         "the audit file (default roundtree.audit); if it exists, AUDIT.1 and so on"),
    TEXT("sample", "HOW", sample,
         "bounded (default), or all: check every element of every call, at any cost"),
    TEXT("spool", "DIR", spool,
         "keep what a crash would leave here, such as on each host's own disk, and not beside the "
         "audit; none keeps it in memory"),
    SWITCH("details", details,
           "show all: an audit's sites with their stacks and figures, every watched value, or the "
           "model's diagnostics"),
    SWITCH(
        "check", check,
        "exit with 1 on a wrong result, ranks that disagree, NaN, overflow or an incomplete audit"),
    TEXTS("ignore", "PATTERN", ignore,
          "leave out the sites with a function, file or file:line on their path that this glob "
          "matches; repeat it for more"),
    SWITCH(
        "beyond-rounding", beyond_rounding,
        "exit with 0 if two audits are the same or differ by rounding, and with 1 if they differ "
        "by more or it cannot tell"),
    TEXTS("yardstick", "AUDIT", yardstick,
          "an audit of run A made again under --replace, which shows what rounding alone does; "
          "repeat "
          "it for more"),
    REAL("fail-above-ulps", "N", fail_above_ulps,
         "exit with 1 if an error is larger, a sum was NaN or infinite, or --sample all was cut "
         "short"),
    WHOLE("forecast", forecast, 2, RT_MOST_FORECAST_RANKS, 0,
          "give each site's expected error for the same problem on this many ranks"),

    TEXT("launch", "WORDS", launch,
         "what starts the job, such as 'mpirun -n 4' or srun; no shell reads it"),
    TEXT(
        "ranks", "A,B", ranks,
        "also run on these rank counts, of which the first is the baseline's; {ranks} in --launch, "
        "--before and the job's arguments becomes the count, as does that of a plain -n 4"),
    TEXT_VARIANT("threads", "list", "A,B", thread_counts,
                 "likewise for the threads of OpenMP and BLAS in each rank, and for {threads}"),
    TEXT_VARIANT("local", "noise", "TREE", local,
                 "also give each rank's term in a sum the error of a loop like this, such as "
                 "sequential:1000"),
    SWITCH("fresh", fresh,
           "give each run its own copy of the working folder, and leave your files as they are"),
    TEXTS("before", "WORDS", before,
          "run this command before each run, in the run's folder; no shell reads it; repeat it for "
          "more"),
    WHOLE("jobs", jobs, 1, 64, 1, "make this many runs at once; it needs --fresh (default 1)"),
    TEXTS("watch", "REGEX", watch,
          "compare only the number or word in the first brackets of this extended regular "
          "expression's last "
          "match; repeat it for more (default: all that the job prints and writes)"),
    TEXT("watch-file", "FILE", watch_file,
         "look only in this file that the job writes, and not in its output"),
    WHOLE("runs", runs, 1, 1000, 8,
          "shuffled runs, beside two plain ones and an exact one; --local makes as many more "
          "(default 8)"),
    REAL("tolerance", "X", tolerance,
         "exit with 0 if no value moves by more than this share of itself"),
    REAL("abs-tolerance", "X", abs_tolerance,
         "also accept any move of at most this much, as a value near zero needs"),
    TEXTS("tolerance-for", "WORDS=REL[,ABS]", tolerance_for,
          "give the values whose pattern, label or file has these words their own two tolerances"),
    SWITCH("locate", locate,
           "find the call paths that move the answer, and check that exact sums there cure it"),
    WHOLE("at-ranks", at_ranks, 2, RT_MOST_FORECAST_RANKS, 0,
          "in place of shuffles, give the sums the errors that are forecast for this many ranks"),
    TEXT("order", "NAME", order,
         "the algorithm of that forecast: ring (default, the worse) or recursive-doubling"),
    REAL("timeout", "SECONDS", timeout,
         "a longer run hangs (default: 10 times a plain run, and 20 s)"),
    TEXT(
        "run-dir", "DIR", run_dir,
        "keep each run's output here (default roundtree.runs); if it is taken, in DIR.1 and so on"),
};

static rt_phrase listed_name_of(const cli_flag *flag) {
    return flag->variant ? rt_phrase_of("%s:%s", flag->name, flag->variant)
                         : rt_phrase_of("%s", flag->name);
}

const cli_flag *cli_next_flag(const char **names) {
    const char *name = *names + strspn(*names, " ");
    size_t length = strcspn(name, " ");
    *names = name + length;
    for (size_t i = 0; i < RT_LENGTH(flags); i++) {
        if (strncmp(flags[i].name, name, strlen(flags[i].name)) != 0)
            continue;
        rt_phrase listed = listed_name_of(&flags[i]);
        if (strlen(listed.text) == length && strncmp(listed.text, name, length) == 0)
            return &flags[i];
    }
    return NULL;
}
