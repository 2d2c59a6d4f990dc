/* The wrappers of the calls that make and free communicators. We learn of duplicates from their
 * attributes' copy callbacks, so MPI_Comm_dup is wrapped only for mpi4py's sake. */
#include "audit/runtime/interception/communicators.h"
#include "audit/runtime/interception/interpose.h"
#include "audit/runtime/recording/python.h"
#include "base/hash.h"

/* A constructor that all ranks of `parent` call. Its new communicator must be named `made`. */
#define OF_PARENT(name, parameters, arguments)                                                     \
    RT_WRAP(, name, parameters, {                                                                  \
        RT_FORWARD(name, arguments);                                                               \
        if (code == MPI_SUCCESS && rt_audit.active && !rt_is_nested(arrival))                      \
            rt_record_child(parent, *made);                                                        \
    })

/* A constructor that only the new communicator's members call. */
#define OF_MEMBERS(name, parameters, arguments, parent, tag)                                       \
    RT_WRAP(, name, parameters, {                                                                  \
        bool recorded = rt_audit.active && !rt_is_nested(arrival);                                 \
        uint64_t kind = recorded ? rt_begin_by_members(arrival->mark, parent, tag) : 0;            \
        RT_FORWARD(name, arguments);                                                               \
        if (recorded)                                                                              \
            rt_end_by_members(kind, code == MPI_SUCCESS ? *made : MPI_COMM_NULL);                  \
    })

#define FREES(name)                                                                                \
    RT_WRAP(, name, (MPI_Comm * comm), {                                                           \
        if (comm && rt_audit.active)                                                               \
            rt_begin_freeing(arrival->mark, *comm);                                                \
        RT_FORWARD(name, (comm));                                                                  \
        rt_end_freeing(arrival->mark);                                                             \
    })

static void note_duplicate(uintptr_t caller) {
    if (!rt_audit.active || !rt_starts_object_reductions(caller))
        return;
    rt_audit_lock();
    rt_audit.job->uses_mpi4py = RT_MPI4PY_OBJECTS;
    rt_audit_unlock();
}

RT_WRAP(, MPI_Comm_dup, (MPI_Comm parent, MPI_Comm *made), {
    RT_FORWARD(MPI_Comm_dup, (parent, made));
    note_duplicate(arrival->mark.caller);
})

// clang-format off
FREES(MPI_Comm_free)
FREES(MPI_Comm_disconnect)

OF_PARENT(MPI_Comm_split, (MPI_Comm parent, int colour, int key, MPI_Comm *made),
          (parent, colour, key, made))
OF_PARENT(MPI_Comm_split_type, (MPI_Comm parent, int kind, int key, MPI_Info info, MPI_Comm *made),
          (parent, kind, key, info, made))
OF_PARENT(MPI_Comm_create, (MPI_Comm parent, MPI_Group group, MPI_Comm *made),
          (parent, group, made))
OF_PARENT(MPI_Intercomm_merge, (MPI_Comm parent, int high, MPI_Comm *made), (parent, high, made))
OF_PARENT(MPI_Cart_create,
          (MPI_Comm parent, int n, const int sizes[], const int periodic[], int reorder,
           MPI_Comm *made),
          (parent, n, sizes, periodic, reorder, made))
OF_PARENT(MPI_Cart_sub, (MPI_Comm parent, const int kept[], MPI_Comm *made), (parent, kept, made))
OF_PARENT(MPI_Graph_create,
          (MPI_Comm parent, int n, const int ends[], const int edges[], int reorder,
           MPI_Comm *made),
          (parent, n, ends, edges, reorder, made))
OF_PARENT(MPI_Dist_graph_create,
          (MPI_Comm parent, int n, const int from[], const int degrees[], const int to[],
           const int weights[], MPI_Info info, int reorder, MPI_Comm *made),
          (parent, n, from, degrees, to, weights, info, reorder, made))
OF_PARENT(MPI_Dist_graph_create_adjacent,
          (MPI_Comm parent, int in, const int from[], const int in_weights[], int out,
           const int to[], const int out_weights[], MPI_Info info, int reorder, MPI_Comm *made),
          (parent, in, from, in_weights, out, to, out_weights, info, reorder, made))

OF_MEMBERS(MPI_Comm_create_group, (MPI_Comm parent, MPI_Group group, int tag, MPI_Comm *made),
            (parent, group, tag, made), parent, (uint64_t)tag)
OF_MEMBERS(MPI_Intercomm_create,
            (MPI_Comm local, int leader, MPI_Comm bridge, int remote_leader, int tag,
             MPI_Comm *made),
            (local, leader, bridge, remote_leader, tag, made),
            MPI_COMM_NULL, (uint64_t)tag)

#ifdef RT_HAVE_MPI_SESSION_INIT
OF_MEMBERS(MPI_Comm_create_from_group,
            (MPI_Group group, const char *tag, MPI_Info info, MPI_Errhandler handler,
             MPI_Comm *made),
            (group, tag, info, handler, made),
            MPI_COMM_NULL, tag ? rt_hash_text(0, tag) : 0)
#endif
#ifdef RT_HAVE_MPI_INTERCOMM_CREATE_FROM_GROUPS
OF_MEMBERS(MPI_Intercomm_create_from_groups,
            (MPI_Group local, int leader, MPI_Group remote, int remote_leader, const char *tag,
             MPI_Info info, MPI_Errhandler handler, MPI_Comm *made),
            (local, leader, remote, remote_leader, tag, info, handler, made),
            MPI_COMM_NULL, tag ? rt_hash_text(0, tag) : 0)
#endif
// clang-format on
