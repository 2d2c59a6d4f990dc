// Throws and catches, as C++ programs do that turn MPI's errors into exceptions.
#include "exceptions.h"

namespace {
struct mpi_error {};
} // namespace

void throw_error() {
    throw mpi_error();
}

void catch_error(void (*work)()) {
    try {
        work();
    } catch (const mpi_error &) {
        return;
    }
}
