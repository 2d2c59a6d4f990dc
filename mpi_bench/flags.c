/* Reads the flags that describe a call and its ranks. */
#include "commands.h"

#include "mpi/hardware.h"
#include "mpi/library.h"
#include "report/placement.h"

#include <inttypes.h>

/* The default element count. It rises to the rank count, since a ring needs an element for each
 * rank to show all its trees. */
enum { DEFAULT_COUNT = 1024 };

static uint64_t bytes_per_count(rt_call call) {
    call.count = 1;
    return rt_call_slots(&call) * rt_formats[call.format].bytes;
}

static uint64_t default_count(const rt_call *call, const cli_inputs *inputs) {
    uint64_t slots_per_count = bytes_per_count(*call) / rt_formats[call->format].bytes;
    uint64_t slots = (uint64_t)RT_MAX(DEFAULT_COUNT, call->ranks) * rt_call_components(call);
    uint64_t rows = inputs->inputs ? rt_inputs_rows(inputs->inputs) : 0;
    return RT_CEIL_DIV(rows > 0 ? RT_MIN(rows, slots) : slots, slots_per_count);
}

rt_status cli_read_call(cli_job *job, const cli_inputs *inputs, rt_call *call) {
    const cli_options *options = &job->options;
    int collective = RT_ALLREDUCE;
    if (options->collective)
        RT_TRY(rt_choose("collective", options->collective, rt_collective_names, RT_COLLECTIVES,
                         &collective));
    *call = (rt_call){.collective = (rt_collective)collective,
                      .format = inputs->experiment.format,
                      .is_complex = inputs->is_complex,
                      .in_place = options->in_place,
                      .ranks = rt_runner_rank_count(job->runner),
                      .root = (int)options->root};
    RT_REQUIRE(call->root < call->ranks, "--root %d is not one of the ranks 0 to %d", call->root,
               call->ranks - 1);
    RT_REQUIRE(call->root == 0 || rt_blocking_form(call->collective) == RT_REDUCE,
               "--root is for reduce and ireduce");
    call->reader = rt_main_reader(call);
    RT_REQUIRE(rt_call_leaves(call) > 0, "an exscan needs at least two ranks");
    uint64_t count = options->count ? options->count : default_count(call, inputs);
    RT_REQUIRE(count * bytes_per_count(*call) <= RT_MAX_MESSAGE_BYTES,
               "--count %" PRIu64 " makes a message past the limit of 1 GiB", count);
    call->count = (int)count;

    json_t *environment = rt_get(job->document, RT_KEY(environment));
    rt_put_text(environment, RT_KEY(mpi_library), rt_library_version().text);
    rt_put_count(environment, RT_KEY(ranks), (uint64_t)call->ranks);
    rt_put_text(environment, RT_KEY(collective), rt_collective_names[collective]);
    rt_put_count(environment, RT_KEY(root), options->root);
    rt_put_flag(environment, RT_KEY(in_place), call->in_place);
    return RT_OK;
}

rt_status cli_read_method(const cli_options *options, rt_method *method) {
    int extraction = RT_EXTRACT_AUTO;
    if (options->extract)
        RT_TRY(rt_choose("extraction", options->extract, rt_extraction_names, RT_EXTRACTIONS,
                         &extraction));
    *method = (rt_method){(rt_extraction)extraction, options->max_trees};
    return RT_OK;
}

rt_status cli_read_sizes(const char *sizes, const rt_call *call, int *first, int *last) {
    const char *at = sizes;
    uint64_t low = 0;
    bool scanned = rt_scan_amount(&at, &low);
    uint64_t high = low;
    if (scanned && rt_scan_char(&at, ':'))
        scanned = rt_scan_amount(&at, &high);
    RT_REQUIRE(scanned && !*at && low <= high,
               "--sizes takes bytes as LO:HI, such as 8:4M, not '%.80s'", sizes);
    uint64_t element = rt_call_element_bytes(call);
    RT_REQUIRE(high / element <= RT_MAX_MESSAGE_BYTES / bytes_per_count(*call),
               "--sizes %s is past the limit of 1 GiB a message", sizes);
    *first = (int)RT_MAX(RT_CEIL_DIV(low, element), 1);
    *last = (int)(high / element);
    RT_REQUIRE(*first <= *last, "--sizes %s holds no whole number of %" PRIu64 "-byte elements",
               sizes, element);
    return RT_OK;
}

rt_status cli_read_places(cli_job *job, rt_place **places) {
    size_t ranks = (size_t)rt_runner_rank_count(job->runner);
    RT_OWNED rt_host_name *hosts = NULL;
    RT_TRY(RT_NEW(*places, ranks));
    if (job->options.topology) {
        RT_TRY_AT("--topology", rt_pretend_places(job->options.topology, ranks, *places));
        rt_put_text(rt_get(job->document, RT_KEY(environment)), RT_KEY(topology),
                    job->options.topology);
        rt_note(job->document,
                "Levels follow --topology. The library still chooses by the real hardware.");
    } else {
        RT_TRY(RT_NEW(hosts, ranks));
        RT_TRY(rt_runner_locate(job->runner, *places, hosts));
    }
    rt_describe_places(job->document, *places, ranks, (const char *)hosts, sizeof *hosts);
    return RT_OK;
}
