#include "audit/tools/tools.h"

#include "audit/tools/second_libc.h"
#include "document/result.h"
#include "io/file.h"
#include "mpi/hardware.h"

#include <setjmp.h>
#include <unistd.h>

/* The code that builds a document relies on every allocation. Our programs exit when one fails, but
 * a job must go on, so here the work is abandoned instead. */
static jmp_buf out_of_memory;

static void *allocate_or_abandon(size_t size) {
    void *memory = malloc(size);
    if (!memory)
        longjmp(out_of_memory, 1);
    return memory;
}

static rt_status write_document(FILE *out, const void *audit) {
    if (setjmp(out_of_memory) != 0)
        return RT_FAIL(RT_FAILURE, "there is no memory to write the audit");
    RT_OWNED_BY(json_t) *document = NULL;
    RT_TRY(rt_document_of_audit(audit, &document));
    return rt_dump_json(out, document, 1);
}

static rt_status read_back(const char *path) {
    static rt_bytes text; /* not a local, whose value a longjmp may lose */
    if (setjmp(out_of_memory) != 0) {
        rt_bytes_clear(&text);
        return RT_FAIL(RT_FAILURE, "there is no memory for it");
    }
    RT_OWNED_BY(json_t) *document = NULL;
    rt_status status = rt_read_file(path, &text);
    if (status == RT_OK)
        status = rt_document_parse(text.data, &document);
    rt_bytes_clear(&text);
    return status;
}

/* The spools go once this succeeds, and then the file is all that is left of the job. A file that
 * is not whole is removed, so that `roundtree report` turns to the spools. */
static rt_status write_audit(const char *path, const rt_audit_result *audit, bool *is_taken) {
    json_set_alloc_funcs(allocate_or_abandon, free);
    RT_TRY(rt_write_new_file(path, write_document, audit, is_taken));
    if (read_back(path) == RT_OK)
        return RT_OK;
    unlink(path);
    return RT_FAIL(RT_FAILURE, "%s could not be read back (%s)", path, rt_last_error());
}

const rt_tools rt_audit_tools = {.prepare_thread = rt_prepare_thread_for_tools,
                                 .last_error = rt_last_error,
                                 .symbolize = rt_symbolize,
                                 .clear_path = rt_call_path_clear,
                                 .clear_symbols = rt_symbols_clear,
                                 .locate_on_host = rt_locate_on_host,
                                 .write_audit = write_audit};
