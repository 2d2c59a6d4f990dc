! Conjugate gradients on a line of points, with exact dot products and with plain ones. The first
! prints the same on any number of ranks.
!
!     mpifort cg.f90 $(pkg-config --cflags --libs roundtree-fortran) && mpirun -n 3 ./a.out
program cg
    use, intrinsic :: iso_fortran_env, only: int64, real64
    use mpi_f08
    use roundtree
    implicit none
    integer, parameter :: points = 1000, iterations = 100
    integer :: rank, ranks, first, n

    call MPI_Init()
    call MPI_Comm_rank(MPI_COMM_WORLD, rank)
    call MPI_Comm_size(MPI_COMM_WORLD, ranks)
    first = points * rank / ranks
    n = points * (rank + 1) / ranks - first
    call solve("exact")
    call solve("plain")
    call MPI_Finalize()

contains

    subroutine dot(how, x, y, total)
        character(*), intent(in) :: how
        real(real64), intent(in) :: x(:), y(:)
        real(real64), intent(out) :: total
        if (how == "exact") then
            call rt_global_dot(x, y, total, MPI_COMM_WORLD)
        else
            call MPI_Allreduce(dot_product(x, y), total, 1, MPI_DOUBLE_PRECISION, MPI_SUM, MPI_COMM_WORLD)
        end if
    end subroutine

    ! p(0) and p(n + 1) hold the neighbours' ends.
    subroutine multiply(p, product)
        real(real64), intent(inout) :: p(0:n + 1)
        real(real64), intent(out) :: product(n)
        integer :: left, right
        left = merge(rank - 1, MPI_PROC_NULL, rank > 0)
        right = merge(rank + 1, MPI_PROC_NULL, rank + 1 < ranks)
        call MPI_Sendrecv(p(1), 1, MPI_DOUBLE_PRECISION, left, 0, p(n + 1), 1, MPI_DOUBLE_PRECISION, right, 0, &
                          MPI_COMM_WORLD, MPI_STATUS_IGNORE)
        call MPI_Sendrecv(p(n), 1, MPI_DOUBLE_PRECISION, right, 0, p(0), 1, MPI_DOUBLE_PRECISION, left, 0, &
                          MPI_COMM_WORLD, MPI_STATUS_IGNORE)
        product = (2.01_real64 * p(1:n) - p(0:n - 1)) - p(2:n + 1)
    end subroutine

    subroutine solve(how)
        character(*), intent(in) :: how
        real(real64) :: x(n), r(n), q(n), p(0:n + 1), residual, before, step
        integer(int64) :: digest  ! of every bit of every iterate
        integer :: i
        r = [(1.0_real64 / (first + i), i = 1, n)]
        p = [0.0_real64, r, 0.0_real64]
        x = 0
        digest = 0
        call dot(how, r, r, residual)
        do i = 1, iterations
            call multiply(p, q)
            call dot(how, p(1:n), q, step)
            step = residual / step
            x = x + step * p(1:n)
            r = r - step * q
            digest = ieor(digest, iparity(transfer(x, digest, n)))
            before = residual
            call dot(how, r, r, residual)
            p(1:n) = r + (residual / before) * p(1:n)
        end do
        call MPI_Allreduce(MPI_IN_PLACE, digest, 1, MPI_INTEGER8, MPI_BXOR, MPI_COMM_WORLD)
        if (rank == 0) print '(a, ": squared residual ", es22.16, ", iterates ", z16.16)', how, residual, digest
    end subroutine
end program
