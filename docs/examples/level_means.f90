! The area-weighted mean of an ocean's temperature at each level, with plain sums and with exact ones.
! The rows are shared among the ranks. Only the exact means are the same on any number of them.
program level_means
    use mpi_f08
    use roundtree
    implicit none
    integer, parameter :: NX = 360, NY = 180, NZ = 3
    real(4), allocatable :: temperature(:, :, :)
    real(8), allocatable :: area(:, :)
    logical, allocatable :: ocean(:, :, :)
    real(8) :: heat(NZ), wet_area(NZ)
    integer :: rank, ranks, first, last, i, j, k

    call MPI_Init()
    call MPI_Comm_rank(MPI_COMM_WORLD, rank)
    call MPI_Comm_size(MPI_COMM_WORLD, ranks)
    first = rank * NY / ranks + 1
    last = (rank + 1) * NY / ranks
    allocate (temperature(NX, first:last, NZ), area(NX, first:last), ocean(NX, first:last, NZ))
    do concurrent (i = 1:NX, j = first:last, k = 1:NZ)
        area(i, j) = j * (NY + 1 - j) / 7d0
        ocean(i, j, k) = mod(i * j, 11) > k
        temperature(i, j, k) = merge(real(mod(i + j, 29)) / k, 1e20, ocean(i, j, k))
    end do

    do k = 1, NZ
        heat(k) = sum(temperature(:, :, k) * area, mask=ocean(:, :, k))
        wet_area(k) = sum(area, mask=ocean(:, :, k))
    end do
    call MPI_Allreduce(MPI_IN_PLACE, heat, NZ, MPI_DOUBLE_PRECISION, MPI_SUM, MPI_COMM_WORLD)
    call MPI_Allreduce(MPI_IN_PLACE, wet_area, NZ, MPI_DOUBLE_PRECISION, MPI_SUM, MPI_COMM_WORLD)
    if (rank == 0) print "(a, *(f20.15))", "plain:", heat / wet_area

    call rt_global_dot(temperature, area, heat, MPI_COMM_WORLD, mask=ocean, dim=[1, 2])
    call rt_global_sum(spread(area, 3, NZ), wet_area, MPI_COMM_WORLD, mask=ocean, dim=[1, 2])
    if (rank == 0) print "(a, *(f20.15))", "exact:", heat / wet_area
    call MPI_Finalize()
end program
