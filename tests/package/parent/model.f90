! Prints the rank count, which a plain sum would lose.
program model
    use mpi_f08
    use roundtree
    implicit none
    real(8) :: total
    call MPI_Init()
    call rt_global_sum([1d17, 1d0, -1d17, 5d0], total, MPI_COMM_WORLD, mask=[.true., .true., .true., .false.])
    print "(a, i0)", "sum ", nint(total)
    call MPI_Finalize()
end program
