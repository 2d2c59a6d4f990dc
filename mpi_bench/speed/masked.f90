! Under mpirun: a masked exact sum against Fortran's own and MPI_Allreduce. It prints what race.h does.
! The mask is one long stretch of ocean after another, on which the plain loop's branches cost least.
program masked
    use mpi_f08
    use roundtree
    implicit none
    integer, parameter :: SHARE = 100000, TURNS = 101
    real(8) :: x(SHARE), ratios(TURNS), total, start, ours
    logical :: ocean(SHARE)
    integer :: rank, i, turn

    call MPI_Init()
    call MPI_Comm_rank(MPI_COMM_WORLD, rank)
    call random_number(x)
    ocean = [(mod(i, 1000) < 700, i = 1, SHARE)]
    do turn = 1, TURNS
        start = MPI_Wtime()
        call rt_global_sum(x, total, MPI_COMM_WORLD, mask=ocean)
        ours = MPI_Wtime() - start
        start = MPI_Wtime()
        total = sum(x, mask=ocean)
        call MPI_Allreduce(MPI_IN_PLACE, total, 1, MPI_DOUBLE_PRECISION, MPI_SUM, MPI_COMM_WORLD)
        ratios(turn) = ours / (MPI_Wtime() - start)
    end do
    total = minval(ratios, mask=[(2 * count(ratios <= ratios(i)) > TURNS, i = 1, TURNS)])
    if (rank == 0) print "(a, es10.3, a)", '{"name": "masked", "ratio": ', total, "}"
    call MPI_Finalize()
end program
