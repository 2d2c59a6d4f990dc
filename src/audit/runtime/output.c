/* The audit's files, and its one warning. */
#include "audit/runtime/audit.h"

#include "report/result.h"
#include "report/terminal.h"

#include <errno.h>
#include <signal.h>
#include <stdarg.h>
#include <sys/stat.h>
#include <unistd.h>

void rt_audit_warn(const char *format, ...) {
    if (rt_audit.warned)
        return;
    rt_audit.warned = true;
    char message[RT_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    rt_print_message("roundtree: warning", message);
}

/* Making the folder is atomic, so two jobs that start together get different names. */
static int claim(void) {
    struct stat unused;
    snprintf(rt_audit.folder, sizeof rt_audit.folder, "%s" RT_SPOOL_SUFFIX, rt_audit.output);
    if (lstat(rt_audit.output, &unused) == 0)
        return EEXIST;
    return mkdir(rt_audit.folder, 0777) == 0 ? 0 : errno;
}

void rt_audit_claim_output(void) {
    const char *given = getenv("ROUNDTREE_OUTPUT");
    given = given && *given ? given : "roundtree.audit";
    /* Absolute, since the program may change its directory. */
    RT_OWNED char *here = *given == '/' ? NULL : getcwd(NULL, 0);
    size_t length = (size_t)snprintf(rt_audit.output, sizeof rt_audit.output, "%s%s%s",
                                     here ? here : "", here ? "/" : "", given);
    int error = length + sizeof ".4294967295" < sizeof rt_audit.output ? claim() : ENAMETOOLONG;
    unsigned attempt = 0;
    while (error == EEXIST) {
        snprintf(rt_audit.output + length, sizeof rt_audit.output - length, ".%u", ++attempt);
        error = claim();
    }
    if (error) {
        rt_audit_warn("%s: cannot write: %s; the job runs on, and may leave no audit", given,
                      strerror(error));
        rt_audit.folder[0] = '\0';
    } else if (attempt > 0) {
        rt_audit_warn("%s is taken, so this audit goes to %s.%u", given, given, attempt);
        rt_audit.warned = false; /* no harm is done yet, and a later failure must be heard */
    }
}

static rt_status write_document(FILE *out, const void *audit) {
    RT_OWNED_BY(json_t) *document = NULL;
    RT_TRY(rt_document_of_audit(audit, &document));
    rt_dump_json(out, document, 1);
    return RT_OK;
}

void rt_audit_write(const rt_audit_result *audit) {
    /* Past a limit on file sizes, the default is to end the process. */
    struct sigaction before;
    sigaction(SIGXFSZ, &(struct sigaction){.sa_handler = SIG_IGN}, &before);
    rt_status status = rt_write_new_file(rt_audit.output, write_document, audit);
    sigaction(SIGXFSZ, &before, NULL);
    if (status != RT_OK) {
        rt_audit_warn("%s; roundtree report can still read the spools beside it", rt_last_error());
        return;
    }
    for (uint32_t rank = 0; rt_audit.folder[0] && rank < rt_audit.tables->header.ranks; rank++)
        unlink(rt_spool_path_of(rt_audit.folder, rank).text);
    rmdir(rt_audit.folder);
}
