// A sum whose exact error is 1, from a C++ method on std::complex.
#include <mpi.h>

#include <complex>

namespace solver {
class Field {
    std::complex<double> value;

  public:
    explicit Field(double real) : value(real) {
    }
    void total() {
        MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_CXX_DOUBLE_COMPLEX, MPI_SUM, MPI_COMM_WORLD);
    }
};
} // namespace solver

int main(int argc, char **argv) {
    int rank;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    solver::Field{rank == 0 ? 0x1p53 : 1}.total();
    MPI_Finalize();
}
