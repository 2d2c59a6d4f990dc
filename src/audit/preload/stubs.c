/* The functions that the preloaded library exports. Each hands its call to the recorder, or else
 * passes it on untouched.
 *
 * We define both names of each C function. A tool ahead of us takes MPI_Wait and calls PMPI_Wait,
 * which is still ours; so do the Fortran bindings of most libraries. */
#include "audit/preload/binding.h"
#include "audit/preload/loading.h"

/* This library is loaded with the program, so its thread-local data needs no call to reach. */
static _Thread_local __attribute__((tls_model("initial-exec"))) rt_outer_calls outer_calls;

#define THIS_CALL                                                                                  \
    ((rt_call_mark){(uintptr_t)__builtin_return_address(0), (uintptr_t)__builtin_dwarf_cfa()})

static inline rt_function *diversion_of(rt_symbol *symbol, rt_call_mark call) {
    return symbol->is_permanent ? NULL : rt_diversion_of(symbol, call.caller);
}

static bool starts_mpi(const rt_entry_point *entry) {
/* NOLINTNEXTLINE(bugprone-macro-parentheses): it continues an expression */
#define OR_IS(name, arity) || entry == &rt_entry_points[RT_ENTRY_##name]
    return false RT_EACH_START(OR_IS);
}

/* Returns the function to pass the call to untouched, or NULL if the recorder wraps it. */
static inline rt_function *unwrapped_destination(rt_entry_point *entry, const rt_arrival *arrival) {
    rt_symbol *symbol = arrival->by_pmpi ? &entry->pmpi : &entry->mpi;
    rt_function *diversion = diversion_of(symbol, arrival->mark);
    if (diversion)
        return diversion;
    if (!entry->wrapper && starts_mpi(entry))
        rt_load_recorder(symbol->next);
    return entry->wrapper ? NULL : symbol->next;
}

/* One binding may call another by a name that is ours too; the outer one knows the caller. A mark
 * that is not above this call was left by one that an exception ended. */
static void enter_binding(rt_call_mark call) {
    if (outer_calls.fortran.position <= call.position)
        outer_calls.fortran = call;
}

/* The recorder clears the mark when the C call reaches it. If the mark is still there, the binding
 * went round us, and the report must say that a sum was not seen. */
static void leave_binding(void) {
    const rt_recorder *recorder = rt_loaded_recorder;
    if (outer_calls.fortran.caller && recorder)
        recorder->count_hidden_binding();
    outer_calls.fortran = (rt_call_mark){0};
}

// clang-format off
#define LIST_1(p) p##1
#define LIST_2(p) LIST_1(p), p##2
#define LIST_3(p) LIST_2(p), p##3
#define LIST_4(p) LIST_3(p), p##4
#define LIST_5(p) LIST_4(p), p##5
#define LIST_6(p) LIST_5(p), p##6
#define LIST_7(p) LIST_6(p), p##7
#define LIST_8(p) LIST_7(p), p##8
#define LIST_9(p) LIST_8(p), p##9
#define LIST_10(p) LIST_9(p), p##10
#define LIST_11(p) LIST_10(p), p##11
#define LIST_12(p) LIST_11(p), p##12
#define LIST_13(p) LIST_12(p), p##13

#define C_STUB(name, index, is_pmpi, arity)                                                        \
    RT_EXPORT int name(LIST_##arity(rt_word a));                                                   \
    int name(LIST_##arity(rt_word a)) {                                                            \
        rt_entry_point *entry = &rt_entry_points[index];                                           \
        const rt_arrival arrival = {entry, is_pmpi, THIS_CALL, &outer_calls};                      \
        rt_function *destination = unwrapped_destination(entry, &arrival);                         \
        if (destination)                                                                           \
            return destination(LIST_##arity(a));                                                   \
        return entry->wrapper((rt_word)&arrival, LIST_##arity(a));                                 \
    }

#define C_STUBS(name, arity)                                                                       \
    C_STUB(name, RT_ENTRY_##name, false, arity) C_STUB(P##name, RT_ENTRY_##name, true, arity)

#define FORTRAN_STUB(name, arity)                                                                  \
    RT_EXPORT void name(LIST_##arity(rt_word a));                                                  \
    void name(LIST_##arity(rt_word a)) {                                                           \
        rt_symbol *symbol = &rt_fortran_symbols[RT_FORTRAN_##name];                                \
        rt_function *diversion = diversion_of(symbol, THIS_CALL);                                  \
        if (diversion) {                                                                           \
            diversion(LIST_##arity(a));                                                            \
            return;                                                                                \
        }                                                                                          \
        enter_binding(THIS_CALL);                                                                  \
        symbol->next(LIST_##arity(a));                                                             \
        leave_binding();                                                                           \
    }

RT_EACH_ENTRY_POINT(C_STUBS)
RT_EACH_FORTRAN_NAME(FORTRAN_STUB)
// clang-format on

/* libroundtree-mpi calls this if it finds it; see collectives/audit_notice.h. */
RT_EXPORT void rt_audit_count_exact_sum(void);
void rt_audit_count_exact_sum(void) {
    const rt_recorder *recorder = rt_loaded_recorder;
    if (recorder)
        recorder->count_exact_sum();
}
