/* An attribute whose copy and delete callbacks sum, from inside the library's own calls. */
#include "programs/program.h"

#include <stdlib.h>

typedef struct attribute {
    MPI_Comm self;
    dice dice;
    bool communicates;
} attribute;

static int key;

static void sum_in_callback(MPI_Comm comm, attribute *a) {
    a->dice = dice_for(&a->dice, 0);
    reduce_blocking(a->communicates ? comm : a->self, a->dice);
}

static int on_copy(MPI_Comm comm, int keyval, void *state, void *value, void *copy, int *copied) {
    attribute *original = value;
    sum_in_callback(comm, original);
    attribute *a = allocate(sizeof *a);
    *a = (attribute){.self = original->self, .dice = dice_for(&original->dice, 1)};
    *(attribute **)copy = a;
    *copied = 1;
    return MPI_SUCCESS;
}

static int on_delete(MPI_Comm comm, int keyval, void *value, void *state) {
    sum_in_callback(comm, value);
    free(value);
    return MPI_SUCCESS;
}

void attributes_open(void) {
    MPI_Comm_create_keyval(on_copy, on_delete, &key, NULL);
}

void attributes_close(void) {
    MPI_Comm_free_keyval(&key);
}

bool let_callbacks_communicate(MPI_Comm comm, bool allowed) {
    attribute *a;
    int found;
    MPI_Comm_get_attr(comm, key, &a, &found);
    if (found)
        a->communicates = allowed;
    return found;
}

void attach_attribute(MPI_Comm comm, MPI_Comm self, dice d) {
    let_callbacks_communicate(comm, true); /* those of the value that this replaces */
    attribute *a = allocate(sizeof *a);
    *a = (attribute){.self = self, .dice = d};
    MPI_Comm_set_attr(comm, key, a);
}

void detach_attribute(MPI_Comm comm) {
    MPI_Comm_delete_attr(comm, key);
}
