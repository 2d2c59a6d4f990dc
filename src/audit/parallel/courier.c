#include "audit/parallel/courier.h"

#include "mpi/waiting.h"

#include <string.h>

enum { PIECE_BYTES = 1 << 18, TAG = 0 };

rt_courier rt_courier_new(MPI_Comm comm) {
    rt_courier courier = {.comm = comm};
    MPI_Comm_rank(comm, &courier.rank);
    MPI_Comm_size(comm, &courier.size);
    courier.status = RT_NEW(courier.piece, PIECE_BYTES);
    return courier;
}

static void keep_piece(rt_courier *courier, size_t bytes, rt_byte_list *in) {
    if (courier->status != RT_OK || bytes == 0)
        return;
    courier->status = RT_RESERVE(in->memory, in->capacity, in->bytes + bytes);
    if (courier->status != RT_OK)
        return;
    memcpy(in->memory + in->bytes, courier->piece, bytes);
    in->bytes += bytes;
}

/* A piece that is not full is the last. */
void rt_courier_exchange(rt_courier *courier, rt_buffer out, int to, rt_byte_list *in, int from) {
    for (size_t sent = 0; to != MPI_PROC_NULL || from != MPI_PROC_NULL;) {
        size_t bytes = RT_MIN(out.bytes - sent, PIECE_BYTES);
        MPI_Request receiving = MPI_REQUEST_NULL;
        MPI_Request sending = MPI_REQUEST_NULL;
        MPI_Status status;
        int received = 0;
        if (from != MPI_PROC_NULL)
            MPI_Irecv(courier->piece, PIECE_BYTES, MPI_BYTE, from, TAG, courier->comm, &receiving);
        if (to != MPI_PROC_NULL)
            MPI_Isend(bytes ? (char *)out.memory + sent : NULL, (int)bytes, MPI_BYTE, to, TAG,
                      courier->comm, &sending);
        rt_wait_politely(&receiving, &status);
        rt_wait_politely(&sending, MPI_STATUS_IGNORE);
        if (from != MPI_PROC_NULL)
            MPI_Get_count(&status, MPI_BYTE, &received);
        keep_piece(courier, (size_t)received, in);
        sent += bytes;
        to = bytes < PIECE_BYTES ? MPI_PROC_NULL : to;
        from = received < PIECE_BYTES ? MPI_PROC_NULL : from;
    }
}

void rt_courier_merge(rt_courier *courier, void *state, rt_packer *pack, rt_merger *merge) {
    int distance = 1;
    for (; distance < courier->size && !(courier->rank & distance); distance *= 2) {
        rt_byte_list packed = {0};
        if (courier->rank + distance < courier->size)
            rt_courier_exchange(courier, (rt_buffer){0}, MPI_PROC_NULL, &packed,
                                courier->rank + distance);
        if (courier->status == RT_OK && packed.bytes > 0)
            courier->status = merge(state, packed.memory);
        free(packed.memory);
    }
    if (courier->rank == 0)
        return;
    rt_buffer packed = {0};
    if (courier->status == RT_OK)
        courier->status = pack(state, &packed);
    rt_courier_exchange(courier, courier->status == RT_OK ? packed : (rt_buffer){0},
                        courier->rank - distance, NULL, MPI_PROC_NULL);
    free(packed.memory);
}
