/* Error handlers that count their calls, and then return, jump or throw. */
#include "programs/exceptions.h"
#include "programs/mistakes.h"

#include <setjmp.h>

/* The call that is being attempted. Only one thread makes mistakes. */
static struct {
    const refused_call *call;
    arguments *arguments;
    way_out way;
    jmp_buf start;
    int code;
    refusal seen;
} current;

static void handle(owner of, int code) {
    if (!current.call)
        give_up("an error was raised outside a call with a mistake");
    current.seen.handler_calls[of]++;
    current.code = code;
#ifdef HAVE_EXCEPTIONS
    if (current.way == THROWS)
        throw_error();
#endif
    if (current.way != RETURNS)
        longjmp(current.start, 1);
}

/* Each object has a function of its own, since a library may pass one object's handler another. */
static void on_own_error(MPI_Comm *comm, int *code, ...) {
    handle(OWN_COMM, *code);
}

static void on_world_error(MPI_Comm *comm, int *code, ...) {
    handle(WORLD_COMM, *code);
}

static void on_self_error(MPI_Comm *comm, int *code, ...) {
    handle(SELF_COMM, *code);
}

static void on_window_error(MPI_Win *window, int *code, ...) {
    handle(WINDOW, *code);
}

static void install(MPI_Comm comm, MPI_Comm_errhandler_function *function) {
    MPI_Errhandler handler;
    MPI_Comm_create_errhandler(function, &handler);
    MPI_Comm_set_errhandler(comm, handler);
    MPI_Errhandler_free(&handler);
}

void install_handlers(const arguments *a, bool in_session) {
    static bool had_handlers;
    /* The first time, this relies on the world's handler where the library allows that. A tool that
     * has set a handler, even to what it was, will have broken the link. */
    if (in_session || had_handlers || !UNSET_HANDLER_FOLLOWS_THE_WORLD)
        install(a->comm, on_own_error);
    had_handlers = true;
    if (in_session)
        return;
    install(MPI_COMM_WORLD, on_world_error);
    install(MPI_COMM_SELF, on_self_error);
    MPI_Errhandler handler;
    MPI_Win_create_errhandler(on_window_error, &handler);
    MPI_Win_set_errhandler(a->window, handler);
    MPI_Errhandler_free(&handler);
}

void remove_handlers(const arguments *a, bool in_session) {
    MPI_Comm_set_errhandler(a->comm, MPI_ERRORS_ARE_FATAL);
    if (in_session)
        return;
    MPI_Comm_set_errhandler(MPI_COMM_WORLD, MPI_ERRORS_ARE_FATAL);
    MPI_Comm_set_errhandler(MPI_COMM_SELF, MPI_ERRORS_ARE_FATAL);
    MPI_Win_set_errhandler(a->window, MPI_ERRORS_ARE_FATAL);
}

static void make_call(void) {
    current.code = current.call->make(current.arguments);
}

/* A tool that has kept a pointer into the frames that were left will now find rubbish there. */
static void overwrite_stack(void) {
    volatile unsigned char rubbish[4096];
    for (int i = 0; i < LENGTH(rubbish); i++)
        rubbish[i] = 0xa5;
}

refusal attempt(const refused_call *call, arguments *a, way_out way) {
    current.call = call;
    current.arguments = a;
    current.way = way;
    current.seen = (refusal){0};
    if (setjmp(current.start) == 0) {
#ifdef HAVE_EXCEPTIONS
        catch_error(make_call);
#else
        make_call();
#endif
    }
    overwrite_stack();
    current.call = NULL;
    MPI_Error_class(current.code, &current.seen.error_class);
    return current.seen;
}
